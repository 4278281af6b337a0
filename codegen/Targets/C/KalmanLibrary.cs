using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Codegen.Kalman.SelfTest;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Codegen.Targets.C;

/// <summary>The Kalman observer in C.</summary>
internal sealed class KalmanLibrary : CLibrary
{
    private static readonly string[] SelfTestNames = ["self_test.h", "self_test.c", "vectors.h"];

    private readonly Lazy<Conversation> conversation;
    private readonly object sizes;

    public KalmanLibrary(KalmanSources sources, int? onlyAgent)
        : base(sources.Design.Spec, onlyAgent, sources.Provenance)
    {
        Sources = sources;
        MaxBodyBytes = Math.Max(1, sources.LongestMessageOfAnyNode);
        conversation = new(() => Conversation.ForSelfTest(sources));

        var (spec, shape) = (sources.Design.Spec, sources.Shape);
        int[] outputCounts = [.. spec.Sensors.Select(sensor => sensor.Outputs.Count)];
        var maxValues = StepSamplesPacket.MaxValues(sources.Compiled.Describe(sources.ExampleAgent));
        int[] packetBytes =
        [
            PacketHeader.Length + MaxBodyBytes + PacketHeader.CrcLength,
            StepSamplesPacket.MaxLength(maxValues),
            EstimatePacket.MaxLength(shape, outputCounts.Sum(), sources.Real.Bytes),
        ];
        Facts = new LibraryFacts
        {
            ObserverFolder = "kalman",
            FirstAgent = sources.FirstAgent,
            LastAgent = sources.LastAgent,
            ExampleAgent = sources.ExampleAgent,
            HasController = shape.HasController,
            PacketKinds = NamedKind.ListOf(
                PacketKind.Command, PacketKind.Finish, PacketKind.Hello, PacketKind.KalmanMessage, PacketKind.StepSamples,
                PacketKind.KalmanEstimate),
            MaxPacketBytes = packetBytes.Max(),
            StepFunctions = "add_sample|read_message|write_message|advance",
        };
        sizes = new
        {
            sources.Real,
            spec.IsOpen,
            spec.DelaySteps,
            shape.MaxOthers,
            InputCount = shape.Inputs,
            OutputCounts = outputCounts,
            OutputCount = outputCounts.Sum(),
            MaxValues = maxValues,
            MaxBodyBytes,
            MaxOutcomes = EstimatePacket.MostOutcomes,
            LettersPerSender = (shape.DelaySteps + 1) / shape.MessageSteps + 2,

            // An open fleet's node must hear newcomers too.
            InboxSenders = Math.Max(1, spec.IsOpen ? 2 * shape.MaxOthers : shape.MaxOthers),
        };
    }

    public KalmanSources Sources { get; }

    /// <summary>The room for another agent's message.</summary>
    public int MaxBodyBytes { get; }

    public override LibraryFacts Facts { get; }

    public override string SelfTestExtent =>
        $"{Sources.SelfTestSteps} steps and {conversation.Value.DeviceBytes.Count} bytes of replies";

    protected override TemplateRenderer CreateRenderer(object[] variables) => new("c/names", [Provenance, sizes, .. variables]);

    protected override IEnumerable<(string Path, string Text)> ObserverFiles(TemplateRenderer renderer) => Sources.InC();

    protected override IEnumerable<(string Path, string Text)> SelfTestFiles()
    {
        var renderer = Renderer(new
        {
            HostBytes = conversation.Value.HostBytes.Select(Literal).ToList(),
            DeviceBytes = conversation.Value.DeviceBytes.Select(Literal).ToList(),
        });
        return SelfTestNames.Select(name => ($"test/{Provenance.Prefix}_{name}", renderer.RenderSource($"kalman/c/{name}")))
            .Append(Sources.SelfTest());
    }

    private static string Literal(byte value) => $"0x{value:X2}";
}
