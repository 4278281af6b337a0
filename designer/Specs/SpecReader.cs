using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Reads and checks a spec in TOML or JSON.</summary>
internal static class SpecReader
{
    public const int FormatVersion = 1;

    public static Spec Load(string path) => Read(Section.Load(path));

    public static Spec Parse(string text, string file = "spec.toml") => Read(Section.Parse(text, file));

    public static Spec Read(Section root)
    {
        root.FormatVersion("spec", FormatVersion);
        SpecKeys.Check(root);

        var agent = AgentReader.Read(root.Required("agent").AsSection());
        var network = root.Required("network").AsSection();
        var graph = GraphReader.Read(network);
        var design = root.Table("design");
        var sampleTime = design.Required("sample_time").AsNumber(1e-9, 1e9);
        var method =
            design["method"]?.AsChoice<ObserverMethod>() ?? (root["gains"] is null ? ObserverMethod.Tuned : ObserverMethod.Given);
        var weights = WeightsReader.Read(root.Required("weights").AsSection(), agent, sampleTime, method);
        var relativeSensing = network["relative_sensing"]?.AsBool() ?? false;
        if (relativeSensing && weights.Q2.Enumerate().All(weight => weight == 0))
        {
            throw network.Required("relative_sensing")
                .Error("needs the noise of the relative sensors: give weights.relative_std or weights.Q2");
        }

        return new Spec
        {
            Name = root["name"] is { } name ? Name(name) : NameFromFile(root.File),
            Agent = agent,
            Weights = weights,
            Graph = graph,
            DelaySteps = network["delay_steps"]?.AsInteger(0, Limits.DelaySteps) ?? 1,
            RelativeSensing = relativeSensing,
            SampleTime = sampleTime,
            Method = method,
            RequireSwitching = design["require_switching"]?.AsBool() ?? false,
            Gains = Gains(root, agent, method),
            GateSigma = root.Table("runtime")["gate_sigma"]?.AsPositive(),
            Controller = root["controller"] is { } controller ? ControllerReader.Read(controller, agent, graph.Agents) : null,
            Source = root.File,
        };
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
