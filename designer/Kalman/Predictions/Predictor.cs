using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>
/// Predicts a Kalman design's errors, and those of what it is compared with. The same spec gives the same figures.
/// </summary>
internal sealed class Predictor
{
    /// <summary>In multiplications; a second or two. Each other window size gets a part of it.</summary>
    private const double Budget = 6e9;
    private const double BudgetOfOtherWindow = 1e9;

    /// <summary>The largest fleet whose centralized filter is solved as one, in states.</summary>
    private const int MostCentralizedStates = 300;

    private readonly KalmanSpec spec;
    private readonly LinearFleet fleet;
    private readonly Lazy<Spectrum> spectrum;
    private readonly Action<string>? progress;

    private Predictor(KalmanSpec spec, Action<string>? progress)
    {
        this.spec = spec;
        this.progress = progress;
        fleet = new LinearFleet(spec);
        spectrum = new Lazy<Spectrum>(() => LaplacianSpectrum.Of(spec.Graph, progress));
    }

    /// <summary>The same sensors where no sample has to cross a link.</summary>
    private KalmanSpec WithoutLinks => spec with { DelaySteps = 0, MessagePeriodSteps = 1 };

    public static Prediction Of(KalmanSpec spec, Action<string>? progress = null)
    {
        var prediction = new Prediction { Quantities = Quantities(spec), Unseen = UnseenStates.Of(spec, centralized: null) };
        return Nonlinearity(spec) is { } cause
            ? prediction with { NotPredicted = $"{cause} is not linear, so the errors depend on the path that the fleet takes" }
            : new Predictor(spec, progress).Complete(prediction);
    }

    public static string[] Quantities(KalmanSpec spec) =>
    [
        .. spec.States,
        .. LinearFleet.SensorsOfAgents(spec).Select(sensor => spec.Sensors[sensor])
            .SelectMany(sensor => sensor.Outputs.Select(output =>
                spec.States.Contains(output.Name) || sensor.IsFromMatrices ? $"relative {output.Name}" : output.Name)),
    ];

    private static string? Nonlinearity(KalmanSpec spec)
    {
        var dynamics = spec.Dynamics.Formulas.Zip(spec.Dynamics.Texts, (formula, text) => (Formula: formula, Text: text));
        var outputs = spec.Sensors.SelectMany(sensor => sensor.Outputs).Select(output => (output.Formula, output.Text));
        return dynamics.Concat(outputs).Where(part => !part.Formula.IsAffine())
            .Select(part => $"\"{Entry.Shorten(part.Text)}\"").FirstOrDefault();
    }

    private static string SettingOf(KalmanSpec choice) =>
        choice.IsOpen ? $"capacity = {choice.Capacity}" : choice.Reach is { } hops ? $"reach = {hops}" : "reach = \"all\"";

    private Prediction Complete(Prediction prediction)
    {
        progress?.Invoke("predicting the errors");
        if (Timetable.Of(spec.LargestWindow() > 1 ? spec : WithoutLinks) is not { } timetable)
        {
            return prediction with { NotPredicted = "the sensors' rates repeat together only after millions of samples" };
        }

        if (FleetVariances.Of(fleet, new Arrangement(spec.Window, timetable), Budget) is not { } nodes)
        {
            return prediction with
            {
                NotPredicted = "no steady state was found: a state is all but unseen at these rates, "
                    + "or the window, the history and the slowest sensor together make it too long to work out",
            };
        }

        progress?.Invoke("predicting the errors of each agent alone, and of a centralized filter");
        var centralized = Centralized();
        var (fixedGains, obstacle) = FixedGainBaseline.Of(fleet, () => spectrum.Value);
        return prediction with
        {
            Unseen = UnseenStates.Of(spec, centralized),
            Nodes = nodes.Errors(),
            Alone = Alone()?.Errors(nodes),
            Centralized = centralized,
            FixedGains = fixedGains,
            NoFixedGains = obstacle,
            Windows = [.. WindowChoices(nodes)],
        };
    }

    /// <summary>
    /// The agents that a node sees stand in its window, unconnected, so that the relative outputs can be formed.
    /// </summary>
    private FleetVariances? Alone()
    {
        IEnumerable<int> WithThoseSeen(int agent) => spec.Reach == 0
            ? [agent]
            : LinearFleet.SensorsOfAgents(spec).SelectMany(sensor => fleet.Seen(sensor, agent)).Append(agent);
        return Timetable.Of(WithoutLinks) is { } timetable
            ? FleetVariances.Of(fleet, new Arrangement(WithThoseSeen, timetable, BetweenAgents: false), Budget)
            : null;
    }

    private FleetErrors? Centralized()
    {
        var prompt = WithoutLinks with
        {
            Sensors = [.. spec.Sensors.Select(sensor => sensor with { Latency = 0 })],
            HistorySteps = Limits.HistorySteps,
        };
        var states = (long)spec.Graph.Agents * spec.States.Count;
        if (Timetable.Of(prompt) is not { } timetable)
        {
            return null;
        }

        if (states > Limits.WindowStates && UniformFleet.Obstacle(fleet) is null)
        {
            return UniformFleet.Centralized(fleet, timetable, spectrum.Value);
        }

        var whole = new Arrangement(_ => Enumerable.Range(1, spec.Graph.Agents), timetable);
        return states <= MostCentralizedStates ? FleetVariances.Of(fleet, whole, 2 * Budget)?.Errors() : null;
    }

    private IEnumerable<WindowChoice> WindowChoices(FleetVariances chosen)
    {
        var timetable = Timetable.Of(spec);
        foreach (var choice in Choices())
        {
            progress?.Invoke($"predicting the errors with {SettingOf(choice)}");
            var isChosen = (choice.Reach, choice.Capacity) == (spec.Reach, spec.Capacity);
            var variances = isChosen ? chosen
                : timetable is null ? null
                : FleetVariances.Of(fleet, new Arrangement(choice.Window, timetable), BudgetOfOtherWindow);
            if (variances is not null)
            {
                var errors = variances.Errors(chosen) with { Agents = [] };
                yield return new WindowChoice(
                    SettingOf(choice), isChosen, choice.LargestWindow(), StepWork(choice) / StepWork(spec), errors);
            }
        }
    }

    /// <summary>
    /// The next two sizes and the largest that fits. A design that tracks the whole fleet is shown the smallest two.
    /// </summary>
    private IEnumerable<KalmanSpec> Choices()
    {
        var (agents, most) = (spec.Graph.Agents, Limits.AgentsInWindow(spec.States.Count));
        if (spec.Capacity is { } capacity)
        {
            int[] sizes =
                [capacity, .. new[] { capacity + 2, 2 * capacity }.Select(size => Math.Min(size, Math.Min(agents, most) - 1))];
            return sizes.Where(size => size >= capacity).Distinct().Order().Select(size => spec with { Capacity = size });
        }

        bool CoversFleet(KalmanSpec choice) =>
            agents <= most && Enumerable.Range(1, agents).All(agent => choice.Window(agent).Count == agents);
        var longest = agents <= most ? (int?)null : spec.LongestReachFor(most);
        var next = CoversFleet(spec) ? 1 : spec.Reach!.Value + 1;
        return new[] { next, next + 1, longest }
            .Where(reach => reach != spec.Reach && !(reach > longest)
                && (reach is null || !CoversFleet(spec with { Reach = reach })))
            .Where(reach => reach is not null || !CoversFleet(spec))
            .Append(spec.Reach).Distinct().OrderBy(reach => reach ?? int.MaxValue)
            .Select(reach => spec with { Reach = reach });
    }

    /// <summary>
    /// The multiplications of one step of a dense covariance: a prediction, and an update for each value measured.
    /// </summary>
    private double StepWork(KalmanSpec choice)
    {
        var (window, n) = (choice.LargestWindow(), spec.States.Count);
        var valuesPerAgent = spec.Sensors.Sum(sensor => sensor.Outputs.Count * sensor.Rate * spec.SampleTime
            * (sensor.Agents?.Count ?? spec.Graph.Agents) / spec.Graph.Agents);
        return Math.Pow(window * n, 2) * (2 * n + window * valuesPerAgent);
    }
}
