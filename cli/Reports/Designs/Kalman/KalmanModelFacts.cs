using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Cli.Reports.Designs.Kalman;

/// <summary>
/// What a Kalman spec says, as words and rows, for the terminal and for the report alike. A table starts with its header.
/// </summary>
internal static class KalmanModelFacts
{
    private const int MostListedValues = 10;

    public static string Fleet(KalmanSpec spec) =>
        $"{(spec.IsOpen ? $"an open fleet of {Figure.Count(spec.Graph.Agents, "agent")}" : DesignFacts.Agents(spec.Graph))}, "
        + $"{Figure.Count(spec.States.Count, "state")}, {Figure.Count(spec.Sensors.Count, "sensor")}, "
        + $"h = {DesignFacts.Number(spec.SampleTime)} s; method kalman";

    public static IEnumerable<(string Name, string Value)> Filter(KalmanSpec spec)
    {
        string Seconds(int steps) => $"{DesignFacts.Number(steps * spec.SampleTime)} s";
        var window = spec.LargestWindow();
        var extent = spec switch
        {
            _ when window == 1 => "itself alone",
            { Capacity: { } others } => $"itself and up to {Figure.Count(others, "other")} that it hears",
            { Reach: { } hops } => $"the agents within {Figure.Count(hops, "hop")}, up to {window}",
            _ => "the whole fleet",
        };
        yield return ("a node tracks", $"{extent}: {Figure.Count(window * spec.States.Count, "state")}");
        if (window > 1)
        {
            var delay = spec.DelaySteps == 0 ? "in the same step" : $"{Seconds(spec.DelaySteps)} later";
            yield return ("messages", $"every {Seconds(spec.MessagePeriodSteps)}, used {delay}");
        }

        yield return ("history",
            $"{Seconds(spec.HistorySteps)} ({Figure.Count(spec.HistorySteps, "step")}); an older sample is dropped");
        yield return ("gate", spec.GateSigma is { } gate ? $"{DesignFacts.Number(gate)} σ" : "off");
    }

    public static IEnumerable<string[]> Sensors(KalmanSpec spec, bool withFormulas)
    {
        string[] Row(string sensor, string output, string formula, params string[] rest) =>
            withFormulas ? [sensor, output, formula, .. rest] : [sensor, output, .. rest];
        yield return Row("sensor", "output", "measures", "std", "rate (Hz)", "latency (s)", "on", "sees");
        foreach (var sensor in spec.Sensors)
        {
            var carriers = sensor.Agents is { } agents && agents.Count < spec.Graph.Agents ? AgentRanges.Describe(agents) : "all";
            string[] timing = [DesignFacts.Number(sensor.Rate), DesignFacts.Number(sensor.Latency), carriers, Sees(spec, sensor)];
            foreach (var (index, output) in sensor.Outputs.Index())
            {
                var std = $"{DesignFacts.Number(output.Std)} {UnitOf(spec, output)}".TrimEnd();
                var formula = output.IsAngle ? $"{output.Text} (wraps at ±π)" : output.Text;
                yield return index == 0
                    ? Row(sensor.Name, output.Name, formula, [std, .. timing])
                    : Row("", output.Name, formula, std, "", "", "", "");
            }
        }
    }

    public static IEnumerable<string[]> States(KalmanSpec spec)
    {
        var dynamics = spec.Dynamics;
        string Column(PerAgent? rows, int state) => rows is null ? "–" : Values(rows, state);
        yield return
        [
            "state", dynamics.IsDiscrete ? "next value" : "rate of change",
            dynamics.IsDiscrete ? "noise per step" : "noise per √Hz", "start", "start std", "valid within",
        ];
        for (var state = 0; state < spec.States.Count; state++)
        {
            yield return
            [
                spec.StateWithUnit(state) + (dynamics.IsAngle[state] ? ", wraps at ±π" : ""), dynamics.Texts[state],
                DesignFacts.Number(Math.Sqrt(dynamics.ProcessNoise[state, state])), Column(spec.X0, state),
                Column(spec.X0Std, state),
                spec.MaxStd?[state] is { } limit && double.IsFinite(limit) ? DesignFacts.Number(limit) : "–",
            ];
        }
    }

    public static IEnumerable<string[]> Inputs(KalmanSpec spec) => spec.Inputs
        .Select((name, input) => (string[])[name, DesignFacts.Number(spec.Dynamics.InputStd[input])])
        .Prepend(["input", spec.Dynamics.IsDiscrete ? "noise per step" : "noise per √Hz"]);

    public static IEnumerable<string[]> Parameters(KalmanSpec spec) => spec.ParameterNames
        .Select((name, column) => (string[])[name, Values(spec.Parameters, column)])
        .Prepend(["parameter", "value, or that of each agent"]);

    /// <summary>The headings of a prediction's columns.</summary>
    public static string[] Quantities(KalmanDesign design)
    {
        var spec = design.Spec;
        string[] units =
        [
            .. spec.States.Select((_, state) => spec.UnitOfState(state)),
            .. spec.Sensors.Where(sensor => sensor.Sees != Sight.None).SelectMany(sensor => sensor.Outputs)
            .Select(output => output.Unit),
        ];
        return [.. design.Prediction.Quantities.Zip(units, FleetSpec.WithUnit)];
    }

    /// <summary>An output that is a state has that state's unit.</summary>
    private static string UnitOf(KalmanSpec spec, SensorOutput output)
    {
        var state = spec.States.ToList().IndexOf(output.Text.Trim());
        return output.Unit.Length == 0 && state >= 0 ? spec.UnitOfState(state) : output.Unit;
    }

    private static string Sees(KalmanSpec spec, SensorSpec sensor)
    {
        string[] targets =
        [
            spec.Graph.Agents == 1 ? "" : sensor.Sees switch
            {
                Sight.Links => "each link once",
                Sight.Ahead => "the agent ahead",
                Sight.Behind => "the agent behind",
                Sight.Neighbours => "every neighbour",
                Sight.Pairs => Figure.Count(sensor.Pairs!.Sum(seen => seen.Count()), "pair"),
                _ => "",
            },
            sensor.Landmarks.Count > 0 ? Figure.Count(sensor.Landmarks.Count, "landmark") : "",
        ];
        var text = string.Join(", ", targets.Where(target => target.Length > 0));
        return text.Length == 0 && sensor.IsRelative ? "nothing" : text;
    }

    private static string Values(PerAgent values, int column)
    {
        double[] all = [.. values.Rows.Select(row => row[column])];
        return !values.Varies(column) ? DesignFacts.Number(all[0])
            : all.Length <= MostListedValues ? string.Join(", ", all.Select(DesignFacts.Number))
            : $"{DesignFacts.Number(all.Min())} to {DesignFacts.Number(all.Max())}";
    }
}
