using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>Inputs for an agent at rest, whose sensors and links each draw a new fault for every episode.</summary>
internal sealed class FaultEpisodes(FixedGainDesign design, ObserverShape shape, int seed)
{
    private readonly Random random = new(seed);
    private readonly double[] lastSamples = new double[shape.Outputs];

    private enum Fault
    {
        None,
        Silent,
        Slow,
        Stuck,
        SmallBias,
        Jump,
        Noisy,
    }

    public IEnumerable<StepInput> Steps(int episodes)
    {
        for (var episode = 0; episode < episodes; episode++)
        {
            var sharedFault = random.Next(2) == 0 ? Draw() : (Fault?)null;
            var own = lastSamples.Select(_ => sharedFault ?? Draw()).ToArray();
            var relative = Enumerable.Range(0, shape.Neighbours).Select(_ => Draw()).ToArray();
            var theirs = relative.Select(_ => Draw()).ToArray();
            var isCut = random.Next(4) == 0;

            // A false input drives the estimate away wherever nothing corrects it.
            var push = random.Next(3) == 0 ? 40 : 0;
            var truth = Vector.Build.Dense(shape.States, _ => episode % 5 == 4 ? 60 * Noise() : 0);
            for (var step = random.Next(10, 90); step > 0; step--)
            {
                yield return new StepInput(
                    Y: [.. (design.Spec.Agent.C * truth).Select((value, output) => Own(own[output], step, output, value))],
                    Z: [.. relative.SelectMany(fault => own.Select(_ => Spoilt(fault, step, 0.2 * Noise())))],
                    Neighbours: [.. theirs.SelectMany(fault => Message(truth, fault, step, isCut || random.Next(8) == 0))],
                    Reference: new double[shape.States + shape.Inputs],
                    U: [.. Enumerable.Range(0, shape.Inputs).Select(_ => push * random.NextDouble())]);
            }
        }
    }

    private Fault Draw() => random.Next(3) == 0 ? Fault.None : (Fault)random.Next(7);

    private double Noise() => (2 * random.NextDouble()) - 1;

    private double Own(Fault fault, int step, int output, double value)
    {
        lastSamples[output] = fault == Fault.Stuck ? lastSamples[output] : Spoilt(fault, step, value + Noise());
        return lastSamples[output];
    }

    private double Spoilt(Fault fault, int step, double value) => fault switch
    {
        Fault.Silent => double.NaN,
        Fault.Slow => step % 7 == 0 ? value : double.NaN,
        Fault.SmallBias => value + 3.5,
        Fault.Jump => value + 50,
        Fault.Noisy => value + (100 * Noise()),
        _ => value,
    };

    private double[] Message(Vector truth, Fault fault, int step, bool isLost) => isLost
        ? [.. Enumerable.Repeat(double.NaN, shape.SlotLength)]
        : [.. truth, .. lastSamples.Select(_ => Spoilt(fault, step, Noise())), .. lastSamples.Select(_ => double.NaN)];
}
