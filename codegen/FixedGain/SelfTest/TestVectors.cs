using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.FixedGain.SelfTest;

/// <summary>The data of the C self-test, as literals. The expected results are what the generated C# computes.</summary>
internal sealed class TestVectors
{
    /// <summary>Further neighbours stay silent, so that a hub's vectors are no larger than any other agent's.</summary>
    private const int MostSlots = 4;

    private const int ConversationSteps = 16;
    private const int DamagedStep = 11;

    private readonly RealType real;

    public TestVectors(FixedGainDesign design, Precision precision, int agent)
    {
        real = RealType.Of(precision);
        var compiled = CompiledDesign.Compile(design, precision);
        var observer = compiled.CreateWithFirstNeighbours(agent, MostSlots);
        Slots = Math.Max(observer.Shape.Neighbours, 1);
        var stimulus = new Stimulus(design, observer.Shape with { Neighbours = Slots }, seed: 1);
        var inputs = Enumerable.Range(0, Stimulus.Period).Select(_ => stimulus.Next()).ToArray();

        var steps = inputs.Select(input => (Input: input, Output: input.Run(observer, Slots))).ToArray();
        Parts = [.. PartsOf(steps[0].Input, steps[0].Output).Select(part => new VectorPart(part.Name, part.Values.Length))];
        Steps = [.. steps.Select(step => (IReadOnlyList<string>)[
            .. PartsOf(step.Input, step.Output).SelectMany(part => Braced(part.Values.Select(Literal))),
            .. Braced(step.Output.Flags.Select(flags => $"{flags}u"))])];

        var conversation = new Conversation(
            compiled.CreateObserver(agent), compiled.Describe(agent), real.Bytes, uint.MaxValue - (ConversationSteps / 2));
        foreach (var (step, input) in inputs.Take(ConversationSteps).Index())
        {
            conversation.Run(input, senderAge: (uint)step, damaged: step == DamagedStep);
        }

        HostBytes = [.. conversation.HostBytes.Select(value => $"0x{value:X2}")];
        DeviceBytes = [.. conversation.DeviceBytes.Select(value => $"0x{value:X2}")];
    }

    public int Slots { get; }

    /// <summary>The arrays of real numbers in one step's struct.</summary>
    public IReadOnlyList<VectorPart> Parts { get; }

    /// <summary>The items of each step's initializer, with the braces of its arrays attached.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Steps { get; }

    public IReadOnlyList<string> HostBytes { get; }

    public IReadOnlyList<string> DeviceBytes { get; }

    private static IEnumerable<(string Name, double[] Values)> PartsOf(StepInput input, StepOutput output)
    {
        (string Name, double[] Values)[] parts =
        [
            ("y", input.Y), ("z", input.Z), ("neighbours", input.Neighbours), ("u", input.U),
            ("reference", output.Command.Length > 0 ? input.Reference : []),
            ("prediction", output.Prediction), ("output_error", output.Error), ("estimate", output.Estimate),
            ("innovation", output.Innovation), ("command", output.Command),
        ];
        return parts.Where(part => part.Values.Length > 0);
    }

    private static string[] Braced(IEnumerable<string> literals)
    {
        var items = literals.ToArray();
        items[0] = "{" + items[0];
        items[^1] += "}";
        return items;
    }

    private string Literal(double value) => real.Round(value) switch
    {
        double.NaN => "NONE",
        double.PositiveInfinity => "ENDLESS",
        double.NegativeInfinity => "-ENDLESS",
        _ => real.Literal(value),
    };
}

internal sealed record VectorPart(string Name, int Length);
