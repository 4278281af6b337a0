using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Reads and checks a spec for fixed gains, in TOML or JSON, and the keys that every spec has.</summary>
internal static class SpecReader
{
    public const int FormatVersion = 1;

    public static Spec Load(string path) => Read(Section.Load(path));

    public static Spec Parse(string text, string file = "spec.toml") => Read(Section.Parse(text, file));

    public static Spec Read(Section root)
    {
        root.FormatVersion("spec", FormatVersion);
        SpecKeys.Check(root);
        MethodChoice.RefuseKalmanKeys(root);

        var agent = AgentReader.Read(root.Required("agent").AsSection());
        var network = root.Required("network").AsSection();
        var graph = GraphReader.Read(network);
        var design = root.Table("design");
        var sampleTime = SampleTime(root);
        var method =
            design["method"]?.AsChoice<ObserverMethod>() ?? (root["gains"] is null ? ObserverMethod.Tuned : ObserverMethod.Given);
        var weights = WeightsReader.Read(root.Required("weights").AsSection(), agent, sampleTime, method);
        var relativeSensing = network["relative_sensing"]?.AsBool() ?? false;
        if (relativeSensing && weights.Q2.Enumerate().All(weight => weight == 0))
        {
            throw network.Required("relative_sensing")
                .Error("needs the noise of the relative sensors: give weights.relative_std or weights.Q2");
        }

        var spec = new Spec
        {
            Name = Name(root),
            Agent = agent,
            Weights = weights,
            Graph = graph,
            DelaySteps = DelaySteps(network),
            RelativeSensing = relativeSensing,
            SampleTime = sampleTime,
            Method = method,
            RequireSwitching = design["require_switching"]?.AsBool() ?? false,
            Gains = Gains(root, agent, method),
            GateSigma = GateSigma(root.Table("runtime"), byDefault: null),
            Controller = root["controller"] is { } controller
                ? ControllerReader.Read(controller, agent.States.Count, agent.Inputs.Count, graph.Agents)
                : null,
            Units = AgentReader.Units(root.Table("agent")["units"], agent.States.Count, "state"),
            Source = root.File,
        };
        return spec with { Warnings = [.. SpecWarnings.OfFixedGains(spec, root)] };
    }

    public static string Name(Section root) => root["name"] is { } name ? Name(name) : NameFromFile(root.File);

    public static double SampleTime(Section root) => root.Table("design").Required("sample_time").AsNumber(1e-9, 1e9);

    public static int DelaySteps(Section network) => network["delay_steps"]?.AsInteger(0, Limits.DelaySteps) ?? 1;

    /// <summary>Null for no gate, which a spec asks for with inf, or with JSON's null.</summary>
    public static double? GateSigma(Section runtime, double? byDefault)
    {
        if (!runtime.Keys.Contains("gate_sigma", StringComparer.OrdinalIgnoreCase))
        {
            return byDefault;
        }

        return runtime["gate_sigma"] is { } gate && !gate.IsInfinite() ? gate.AsPositive() : null;
    }

    private static string Name(Entry entry) => AgentReader.Name(entry) is var name && name.AsSpan().ContainsAny("/+#")
        ? throw entry.Error("is one level of an MQTT topic, so it cannot hold /, + or #")
        : name;

    private static string NameFromFile(string file) =>
        string.Concat(Path.GetFileNameWithoutExtension(file).Take(Limits.NameLength)
            .Select(letter => char.IsLetterOrDigit(letter) || letter == '_' ? letter : '-'))
            is { Length: > 0 } name ? name : "fleet";

    private static GivenGains? Gains(Section root, AgentModel agent, ObserverMethod method)
    {
        if (method != ObserverMethod.Given)
        {
            return root["gains"] is { } unused
                ? throw unused.Error(
                    $"would not be used by the method \"{Entry.NameOf(method)}\"; set design.method = \"given\", or remove it")
                : null;
        }

        var gains = root["gains"]?.AsSection() ?? throw root.Table("design").Required("method").Error("\"given\" needs gains.L");
        var outputs = agent.C.RowCount;
        var gain = gains.Required("L").AsColumns(agent.A.RowCount);
        return gain.ColumnCount == outputs
            ? new GivenGains(gain, gains["Phi"]?.AsSquare(outputs, "output"))
            : throw gains.Required("L")
                .Error($"is {MatrixEntries.Size(gain)}, but needs a column for each of the {outputs} rows of C");
    }
}
