using System.Numerics;
using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Targets.C;

/// <summary>The fixed-gain observer in C.</summary>
internal sealed class FixedGainLibrary(TargetJob job, int? onlyAgent) : CLibrary(job.Design.Spec, onlyAgent, job.Provenance)
{
    private static readonly string[] SelfTestNames = ["self_test.h", "self_test.c", "vectors.h"];

    private readonly Lazy<TestVectors> vectors = new(() => new TestVectors(job.Design, job.Precision, job.Fleet.ExampleAgent));

    public TargetJob Job => job;

    public override LibraryFacts Facts { get; } = new()
    {
        ObserverFolder = "fixed-gain",
        FirstAgent = job.Fleet.FirstAgent,
        LastAgent = job.Fleet.LastAgent,
        ExampleAgent = job.Fleet.ExampleAgent,
        HasController = job.Step.Control is not null,
        PacketKinds = NamedKind.ListOf(
            PacketKind.Sample, PacketKind.Message, PacketKind.Estimate, PacketKind.Command, PacketKind.Finish, PacketKind.Hello),
        MaxPacketBytes = Math.Min(PacketCodec.MaxLength(ShapeOf(job)), PacketHeader.MaxPacketLength),
        StepFunctions = "measure|correct|command|predict",
    };

    public override string SelfTestExtent =>
        $"{vectors.Value.Steps.Count} steps and {vectors.Value.DeviceBytes.Count} bytes of replies";

    protected override TemplateRenderer CreateRenderer(object[] variables) =>
        job.Renderer("c/dialect", [new { InboxSteps = BitOperations.RoundUpToPowerOf2((uint)job.Step.Delay + 2) }, .. variables]);

    protected override IEnumerable<(string Path, string Text)> ObserverFiles(TemplateRenderer renderer) =>
        Module(renderer, "c", "observer");

    protected override IEnumerable<(string Path, string Text)> SelfTestFiles()
    {
        var renderer = Renderer(new { Vectors = vectors.Value });
        return SelfTestNames.Select(name => ($"test/{Provenance.Prefix}_{name}", renderer.RenderSource($"c/test/{name}")));
    }

    private static ObserverShape ShapeOf(TargetJob job) =>
        new(job.Step.States.Count, job.Step.Outputs.Count, job.Step.Inputs.Count, job.Fleet.Slots, job.Step.Delay);
}
