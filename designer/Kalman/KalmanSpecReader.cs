using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Kalman.Reading;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using static System.FormattableString;

namespace EmbeddedObserver.Designer.Kalman;

/// <summary>Reads and checks a spec for the Kalman observer, whatever its design.method says.</summary>
internal static class KalmanSpecReader
{
    /// <summary>By default the history also holds samples that came only with the second repeat of a message.</summary>
    private const int MessagesPerSample = 3;

    /// <summary>A wrong unit shows on the first agents, and a fleet may have many.</summary>
    private const int CheckedAgents = 16;

    public static KalmanSpec Load(string path) => Read(Section.Load(path));

    public static KalmanSpec Parse(string text, string file = "spec.toml") => Read(Section.Parse(text, file));

    public static KalmanSpec Read(Section root)
    {
        root.FormatVersion("spec", SpecReader.FormatVersion);
        SpecKeys.Check(root);
        MethodChoice.RefuseFixedGainKeys(root);

        var agent = root.Required("agent").AsSection();
        var network = root.Required("network").AsSection();
        var runtime = root.Table("runtime");
        var sampleTime = SpecReader.SampleTime(root);
        var names = DynamicsReader.Names(agent, ParameterNames(root.Table("parameters")));
        var states = names.States.Count;
        var settings = NetworkSettings.Read(network, root.Table("parameters"), states);
        var agents = settings.Graph.Agents;
        if ((agent["dynamics"] ?? root["sensor"]) is not null)
        {
            RequireDistinct(names, agent);
        }

        var parameters = Parameters(root.Table("parameters"), agents);
        var outputs = DynamicsReader.Outputs(agent, names);
        var formulas = new FormulaReader(names, parameters, outputs);
        var dynamics = DynamicsReader.Read(agent, root.Table("weights"), names, formulas);
        var landmarks = new LandmarkReader(root, names, agents);
        var sensors = new SensorReader(formulas, landmarks, settings, sampleTime)
            .Read(root, MatrixSensors.Read(root, outputs, names, sampleTime));
        var spec = new KalmanSpec
        {
            Name = SpecReader.Name(root),
            Source = root.File,
            Graph = settings.Graph,
            Capacity = settings.Capacity,
            SampleTime = sampleTime,
            DelaySteps = SpecReader.DelaySteps(network),
            MessagePeriodSteps = network["message_period"] is { } period ? MessagePeriod(period, sampleTime) : 1,
            Names = names,
            Units = AgentReader.Units(agent["units"], states, "state"),
            Dynamics = dynamics,
            Parameters = parameters,
            Outputs = outputs,
            X0 = agent["x0"]?.AsRowPerAgent(agents, states),
            X0Std = agent["x0_std"] is { } spread ? StartDeviations(spread, agents, states) : null,
            Sensors = [.. sensors.Select(sensor => sensor.WithAnglesOf(dynamics))],
            Landmarks = landmarks.Landmarks(sensors),
            HistorySteps = 0,
            GateSigma = SpecReader.GateSigma(runtime, KalmanSpec.DefaultGateSigma),
            MaxStd = runtime["max_std"]?.AsLimits(states, "state"),
        };
        RequireFiniteStep(spec, root);
        spec = NetworkSettings.WithReach(spec, network);
        spec = spec with { HistorySteps = History(spec, runtime) };
        RequireRoomForSamples(spec, runtime["history"] ?? root.Required("network"));
        spec = spec with { Controller = root["controller"] is { } controller ? Controller(controller, spec) : null };
        return spec with { Warnings = [.. KalmanWarnings.Of(spec, root)] };
    }

    private static void RequireFiniteStep(KalmanSpec spec, Section root)
    {
        var models =
            spec.Parameters.Rows.Take(spec.Dynamics.IsLinear ? CheckedAgents : 0).Select(row => new LinearModel(spec, row));
        if (models.Any(model => !model.F.IsFinite() || !model.W.IsFinite()))
        {
            throw root.Table("design").Required("sample_time").Error("is so long that the model overflows within one step");
        }
    }

    private static string[] ParameterNames(Section table) => table.Keys.Count() <= Limits.Parameters
        ? [.. table.Keys.Select(key => FormulaParser.IsName(key) && key.Length <= Limits.NameLength
            ? key
            : throw table.Error($"the parameter \"{Entry.Shorten(key)}\" needs a short name of letters, digits and _"))]
        : throw table.Error($"there are {table.Keys.Count()} parameters, beyond the limit of {Limits.Parameters}");

    private static void RequireDistinct(AgentNames names, Section agent)
    {
        var all = names.States.Concat(names.Inputs).Concat(names.Parameters);
        if (all.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw agent.Error($"\"{twice}\" names two of the states, inputs and parameters; a formula could mean either");
        }
    }

    private static PerAgent Parameters(Section table, int agents)
    {
        var columns = new List<double[]>();
        foreach (var entry in table.Keys.Select(table.Required))
        {
            var values = entry.AsMatrix(Limits.Agents, Limits.Agents).ToRowMajorArray();
            columns.Add(values.Length == 1 || values.Length == agents
                ? values
                : throw entry.Error($"has {values.Length} values, but needs one, or one for each of the {agents} agents"));
        }

        var rows = columns.Any(column => column.Length > 1) ? agents : 1;
        return new PerAgent(
            [.. Enumerable.Range(0, rows).Select(row => columns.ConvertAll(of => of[row % of.Length]).ToArray())]);
    }

    private static PerAgent StartDeviations(Entry entry, int agents, int states) =>
        new([.. entry.AsRowPerAgent(agents, states).Rows.Select(row => entry.CheckedDeviations(row, mayBeZero: true))]);

    private static int MessagePeriod(Entry entry, double sampleTime)
    {
        var steps = entry.AsPositive() / sampleTime;
        if (steps > Limits.HistorySteps)
        {
            throw entry.Error(
                Invariant($"is {steps:G4} steps, beyond the history's limit of {Limits.HistorySteps}; it is in seconds"));
        }

        var whole = Math.Max(1, Math.Round(steps));
        return Math.Abs(steps - whole) <= 1e-3
            ? (int)whole
            : throw entry.Error(Invariant($"must be a whole number of steps of {sampleTime} s, such as {whole * sampleTime:G6}"));
    }

    private static int History(KalmanSpec spec, Section runtime)
    {
        if (runtime["history"] is { } entry)
        {
            var seconds = entry.AsNumber(0, double.PositiveInfinity);
            return seconds / spec.SampleTime <= Limits.HistorySteps + 1e-6
                ? spec.StepsIn(seconds)
                : throw entry.Error(Invariant(
                    $"of {seconds} s is {seconds / spec.SampleTime:G6} steps, beyond the limit of {Limits.HistorySteps} steps"));
        }

        var own = spec.Sensors.Max(sensor => spec.StepsIn(sensor.Latency)) + 1;
        if (spec.LargestWindowUpTo(1) == 1)
        {
            return Math.Min(own, Limits.HistorySteps);
        }

        var needed = own + spec.DelaySteps + spec.MessagePeriodSteps - 1;
        return needed <= Limits.HistorySteps
            ? Math.Min(needed + (MessagesPerSample - 1) * spec.MessagePeriodSteps, Limits.HistorySteps)
            : throw runtime.Error($"latency, message period and delay need a history of {needed} steps, "
                + $"beyond the limit of {Limits.HistorySteps}; lengthen design.sample_time");
    }

    /// <summary>A sensor gets room for a sample in every step at least, and its landmarks count as one thing seen.</summary>
    private static void RequireRoomForSamples(KalmanSpec spec, Entry blamed)
    {
        var samplesPerStep = spec.Sensors.Sum(sensor =>
            Math.Max(1, sensor.Rate * spec.SampleTime) * (spec.MostTargets(sensor) - Math.Max(0, sensor.Landmarks.Count - 1)));
        var widest = spec.Sensors.Max(sensor => sensor.Outputs.Count);
        var values = samplesPerStep * widest * spec.LargestWindow() * (spec.HistorySteps + 1);
        if (values > Limits.ValuesInHistory)
        {
            throw blamed.Error(Invariant($"makes a node keep {values:F0} sample values, ")
                + $"beyond the limit of {Limits.ValuesInHistory}; lower the history, the window or the sensors' rates");
        }
    }

    private static ControllerSpec Controller(Entry entry, KalmanSpec spec)
    {
        var obstacle = spec switch
        {
            { IsLinear: false } => "needs dynamics and sensors that are linear in the states and inputs",
            { IsOpen: true } => "needs a fixed graph: in an open fleet an agent has no set neighbours or place",
            { Reach: 0, Graph.Agents: > 1 } => "needs the neighbours' states, so network.reach must be at least 1",
            _ when spec.Dynamics.IsAngle.Contains(true) => "cannot regulate a state that wraps; remove agent.angles",
            { Dynamics.IsDiscrete: true } when entry.AsSection()["method"]?.Is("tuned") == false =>
                "can only have method = \"tuned\" for a discrete model: the others are designed in continuous time",
            _ => null,
        };
        return obstacle is null
            ? ControllerReader.Read(entry, spec.States.Count, spec.Inputs.Count, spec.Graph.Agents)
            : throw entry.Error(obstacle);
    }
}
