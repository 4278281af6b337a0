using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Cli.Reports.Designs.Kalman;

/// <summary>A Kalman design's predictions as words and rows. A table starts with its header.</summary>
internal static class PredictionFacts
{
    private const string Unbounded = "unbounded";

    public static string Deviation(double std) => double.IsInfinity(std) ? Unbounded : Figure.Of(std);

    /// <summary>The fleet beside what it is compared with.</summary>
    public static IEnumerable<string[]> Comparison(KalmanDesign design)
    {
        var prediction = design.Prediction;
        yield return ["", .. KalmanModelFacts.Quantities(design), "cost"];
        foreach (var (name, errors) in Observers(prediction).Append(("fixed gains (tuned)", prediction.FixedGains)))
        {
            var isItself = design.Spec.Graph.Agents == 1 && ReferenceEquals(errors, prediction.Alone);
            if (errors is not null && !isItself)
            {
                yield return [name + EstimateMark(errors), .. errors.Std.Select(Deviation), Cost(errors)];
            }
        }
    }

    public static IEnumerable<(string Name, FleetErrors? Errors)> Observers(Prediction prediction) =>
    [
        ("this design", prediction.Nodes),
        ("each agent alone", prediction.Alone),
        ("centralized, no latency", prediction.Centralized),
    ];

    /// <summary>
    /// A row for each group of like agents, with its baselines below it where there is room; where the groups are too many, the
    /// range over them.
    /// </summary>
    public static IEnumerable<string[]> Agents(KalmanDesign design, int mostRows)
    {
        var groups = design.Prediction.Nodes!.Agents;
        yield return ["", .. KalmanModelFacts.Quantities(design)];
        if (groups.Count <= mostRows)
        {
            foreach (var group in groups)
            {
                yield return [AgentRanges.Describe(group.Members), .. group.Std.Select(Deviation)];
                foreach (var row in groups.Count <= mostRows / 3 ? Baselines(design.Prediction, group) : [])
                {
                    yield return row;
                }
            }

            yield break;
        }

        AgentErrors[][] sorted = [.. design.Prediction.Quantities.Select((_, quantity) =>
            groups.Where(group => !double.IsNaN(group.Std[quantity])).OrderBy(group => group.Std[quantity]).ToArray())];
        yield return ["least", .. sorted.Select((column, at) => column.Length == 0 ? "–" : Deviation(column[0].Std[at]))];
        yield return ["most", .. sorted.Select((column, at) => column.Length == 0 ? "–" : Deviation(column[^1].Std[at]))];
        yield return ["most, on agent", .. sorted.Select(column => column.Length == 0 ? "–" : $"{column[^1].Ranges[0][0]}")];
    }

    public static IEnumerable<string[]> Windows(KalmanDesign design)
    {
        var chosen = design.Spec.LargestWindow();
        string Times(double ratio) => $"{Figure.Of(ratio)} ×";
        yield return ["", "agents", .. KalmanModelFacts.Quantities(design), "cost", "arithmetic", "memory"];
        foreach (var choice in design.Prediction.Windows)
        {
            yield return
            [
                choice.Setting + (choice.IsChosen ? " (this)" : "") + EstimateMark(choice.Errors), $"{choice.Agents}",
                .. choice.Errors.Std.Select(Deviation), Cost(choice.Errors),
                Times(choice.RelativeWork), Times(Math.Pow((double)choice.Agents / chosen, 2)),
            ];
        }
    }

    /// <summary>What the costs mean, in a sentence; null where they cannot be compared.</summary>
    public static string? Benefit(KalmanDesign design)
    {
        if (!double.IsFinite(design.Cost) || design.Spec.Graph.Agents == 1 || design.Cost == 0)
        {
            return null;
        }

        string?[] parts =
        [
            double.IsFinite(design.CostCentralized)
                ? $"{design.Cost / design.CostCentralized:0.000} × the centralized filter's"
                : null,
            double.IsFinite(design.CostUncoupled)
                ? $"{Figure.Of(design.Cost / design.CostUncoupled)} × that of each agent alone"
                : null,
        ];
        return parts.Any(part => part is not null)
            ? $"The mean square error is {string.Join(", and ", parts.OfType<string>())}."
            : null;
    }

    /// <summary>What the user must know before relying on the design.</summary>
    public static IEnumerable<string> Concerns(KalmanDesign design)
    {
        var (spec, prediction) = (design.Spec, design.Prediction);
        foreach (var unseen in prediction.Unseen)
        {
            yield return $"No sensor can see {unseen.State}: {unseen.Cause}.";
        }

        foreach (var (state, name) in spec.States.Index())
        {
            int[] Where(Func<double, bool> holds) =>
                [.. (prediction.Nodes?.Agents ?? []).Where(group => holds(group.Std[state])).SelectMany(group => group.Members)];
            var limit = spec.MaxStd?[state] ?? double.PositiveInfinity;
            if (prediction.Unseen.All(unseen => unseen.State != name) && Where(double.IsInfinity) is [_, ..] unbounded)
            {
                var rim = HasRim(design) ? " What neighbours' estimates add at the rim may bound it, and is not predicted." : "";
                var wider = prediction.Windows.FirstOrDefault(
                    choice => double.IsFinite(choice.Errors.Std[state]) && !choice.Errors.IsEstimate);
                yield return $"On {AgentRanges.Describe(unbounded)}, no sample in the window bounds the error of {name}.{rim}"
                    + (wider is null ? "" : $" With network.{wider.Setting}, the samples bound it on every agent.");
            }

            if (Where(std => std > limit) is [_, ..] invalid)
            {
                yield return $"On {AgentRanges.Describe(invalid)}, the error of {name} is predicted beyond runtime.max_std, "
                    + $"so the estimate {(HasRim(design) ? "may" : "would")} not be valid.";
            }
        }
    }

    /// <summary>What the figures assume and leave out.</summary>
    public static IEnumerable<string> Limits(KalmanDesign design)
    {
        var (spec, prediction) = (design.Spec, design.Prediction);
        if (prediction.Nodes is not { } nodes)
        {
            yield return $"No errors are predicted, for this design or any other reach: {prediction.NotPredicted}.";
            yield return "Only plain cases of an unseen state are found. Measure the errors with eobs hil or eobs replay.";
            yield break;
        }

        yield return "These are steady-state figures, averaged over time, for the stated noises, with every sensor sampling from "
            + "time 0, known inputs, no lost message, and nothing gated.";
        if (spec.IsOpen)
        {
            yield return $"All {spec.Graph.Agents} agents are taken as present, and to track and see the nearest in number.";
        }

        if (HasRim(design))
        {
            yield return "They leave out the rim: a node also fuses its neighbours' estimates of what lies beyond its window.";
        }

        if (Observers(prediction).Any(observer => observer.Errors?.IsEstimate == true)
            || prediction.Windows.Any(of => of.Errors.IsEstimate))
        {
            var known = nodes.Agents.Sum(group => group.Members.Count());
            yield return "* Estimated from a sample of the agents"
                + (nodes.IsEstimate ? $": {known:N0} of them for this design." : ".");
        }

        if (prediction.Centralized is null)
        {
            yield return "The centralized filter is not worked out: the fleet is large, and not all alike in agents and sensors.";
        }

        if (prediction.NoFixedGains is { } obstacle)
        {
            yield return $"Fixed gains are not compared: {obstacle}.";
        }
    }

    public static IEnumerable<Claim> OfRegulator(KalmanDesign design, RegulatorCertificate certificate)
    {
        yield return certificate.Stable switch
        {
            StabilityScope.EverySubgraph => new("on true states", "proven stable on this graph and every subgraph",
                "For like agents, with any fixed set of links left out in both directions.", Tone.Good),
            StabilityScope.ThisFleet => new("on true states", "stable for these agents on this graph",
                "From the eigenvalues of the whole loop, with each agent's own parameters and every link.", Tone.Good),
            _ => new("on true states", "not proven for the mixed fleet; proven for fleets of its extreme agents",
                "The fleet is too large to solve as one. Each parameter's least and largest agent was tried.", Tone.Warning),
        };
        yield return new("slowest mode", $"spectral radius {DesignFacts.Number(certificate.SpectralRadius)}", "On true states.");
        yield return new(
            "input margins", Claims.Margins(certificate.StateFeedbackMargins),
            "On true states, for mean parameters. With the filter in the loop they may be smaller.");

        var isSmall = certificate.UnheardCommandGain < 1;
        yield return new(
            "unheard commands",
            $"up to {certificate.UnheardCommands}, loop gain {Figure.Of(certificate.UnheardCommandGain)}"
            + (isSmall ? "" : ": may be unstable; shorten network.message_period, or lower controller.Q2"),
            "A node moves its neighbours' estimates by the last command that it heard. A gain below 1 shows that a steady lag "
            + "of so many commands cannot upset a fleet of mean agents.", isSmall ? Tone.Plain : Tone.Warning);
        if (!double.IsFinite(design.Cost))
        {
            yield return new(
                "estimates", "not shown to be bounded, so neither is the loop",
                "The regulator acts on the estimates' errors too.", Tone.Warning);
        }

        yield return new(
            "not covered", "the filter in the loop, lost messages, commands at their limits, the fallback",
            "Test these with eobs hil.");
    }

    /// <summary>The RMS over a group's agents, of each baseline that is known for them all.</summary>
    private static IEnumerable<string[]> Baselines(Prediction prediction, AgentErrors group)
    {
        foreach (var (name, errors) in new[] { ("alone", prediction.Alone), ("centralized", prediction.Centralized) })
        {
            var rows = group.Members.Select(agent => errors?.Of(agent)).TakeWhile(row => row is not null).ToList();
            if (rows.Count == group.Members.Count())
            {
                var std = group.Std.Select((_, quantity) => Math.Sqrt(rows.Average(row => Math.Pow(row![quantity], 2))));
                yield return [$"\u00A0\u00A0{name}", .. std.Select(Deviation)];
            }
        }
    }

    private static bool HasRim(KalmanDesign design)
    {
        var (spec, agents) = (design.Spec, design.Spec.Graph.Agents);
        return spec.LargestWindow() > 1 && Enumerable.Range(1, agents).Any(agent => spec.Window(agent).Count < agents);
    }

    private static string EstimateMark(FleetErrors errors) => errors.IsEstimate ? " *" : "";

    private static string Cost(FleetErrors errors) =>
        double.IsInfinity(errors.Cost) ? Unbounded : $"{errors.Cost:G5}".Replace('E', 'e');
}
