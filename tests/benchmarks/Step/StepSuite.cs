using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Benchmarks.Step;

/// <summary>
/// The time of a full step of an agent with two neighbours, in double precision. The versions take turns on the same inputs in
/// one process, and each is given its fastest of many short rounds. They must first agree on faulty inputs.
/// </summary>
internal static class StepSuite
{
    private const int Rows = 64;
    private const int Rounds = 300;

    public static void Run(string[] arguments)
    {
        Console.WriteLine("| design | Eigen | C | C# | MathNet | C / Eigen | C# / Eigen | C# allocates | MathNet allocates |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        var specs =
            new[] { ("platoon", SpecReader.Load(Checkout.Example("platoon.toml"))), ("12 states, 4 outputs", DenseSpec()) };
        foreach (var (name, spec) in specs.Where(entry => arguments.All(entry.Item1.Contains)))
        {
            var design = ObserverDesigner.Design(spec with { Name = "timed", GateSigma = null });
            Compare(name, design);
            Compare(name + ", gated", design with { Spec = design.Spec with { GateSigma = 5 } });
        }
    }

    private static void Compare(string name, FixedGainDesign design)
    {
        using var folder = new TempFolder();
        var native = new NativeSteps(design, folder);
        var observer = CompiledDesign.Compile(design).CreateObserver(2);
        StepLoop[] loops = [native.Eigen, native.Generated, Loop(observer), Loop(new MatrixObserver(design, 2))];
        var estimate = new double[observer.Shape.States];
        CheckAgreement(design, observer.Shape, loops);

        // Small noise around a state at rest, so that every term is present and passes the gate.
        var noise = new NoiseSource(1);
        var (_, m, p, slots, _) = observer.Shape;
        var inputs = Enumerable.Range(0, Rows * (m + (slots * (m + observer.Shape.SlotLength)) + p))
            .Select(_ => noise.Within(0.01)).ToArray();
        int[] passes = [200, 200, 200, 1];
        var (times, bytes) = (Enumerable.Repeat(double.MaxValue, loops.Length).ToArray(), new long[loops.Length]);
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (index, loop) in loops.Index())
            {
                var (allocated, start) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
                loop(inputs, Rows, passes[index], estimate);
                times[index] = Math.Min(times[index], Stopwatch.GetElapsedTime(start).TotalNanoseconds / (Rows * passes[index]));
                bytes[index] = GC.GetAllocatedBytesForCurrentThread() - allocated;
            }
        }

        Console.WriteLine(string.Create(
            CultureInfo.InvariantCulture,
            $"| {name} | {times[0]:F1} ns | {times[1]:F1} ns | {times[2]:F1} ns | {times[3]:N0} ns "
            + $"| {times[1] / times[0]:F2} | {times[2] / times[0]:F2} | {bytes[2]} B | {bytes[3] / Rows:N0} B a step |"));
    }

    private static void CheckAgreement(FixedGainDesign design, ObserverShape shape, StepLoop[] loops)
    {
        var stimulus = new Stimulus(design, shape, 1);
        double[] inputs = [.. Enumerable.Range(0, Stimulus.Period).Select(_ => stimulus.Next())
            .SelectMany(input => input.Y.Concat(input.Z).Concat(input.Neighbours).Concat(input.U))];
        for (var rows = 10; rows <= Stimulus.Period; rows += 10)
        {
            var estimates = loops.Select(_ => new double[shape.States]).ToArray();
            foreach (var (loop, estimate) in loops.Zip(estimates))
            {
                loop(inputs, rows, 1, estimate);
                if (!estimate.Zip(estimates[0]).All(pair => Math.Abs(pair.First - pair.Second) < 1e-8))
                {
                    throw new InvalidOperationException($"The versions disagree after {rows} steps.");
                }
            }
        }
    }

    /// <summary>Calls through the interface, as a node does.</summary>
    private static StepLoop Loop(IObserver observer)
    {
        var (n, m, p, slots, _) = observer.Shape;
        var (prediction, error) = (new double[n], new double[m]);
        var (zLength, messagesLength) = (slots * m, slots * observer.Shape.SlotLength);
        return (inputs, rows, passes, estimate) =>
        {
            observer.Reset();
            Steps(observer, inputs.AsSpan(0, rows * (m + zLength + messagesLength + p)), passes, estimate);
        };

        // Optimised at once, as the native loops are. A method that is called this seldom would stay at the JIT's first tier.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Steps(IObserver target, ReadOnlySpan<double> inputs, int passes, Span<double> estimate)
        {
            while (passes-- > 0)
            {
                for (var row = inputs; !row.IsEmpty; row = row[(m + zLength + messagesLength + p)..])
                {
                    target.Measure(row[..m], row.Slice(m, zLength), prediction, error);
                    target.Correct(row.Slice(m + zLength, messagesLength), estimate);
                    target.Predict(row.Slice(m + zLength + messagesLength, p));
                }
            }
        }
    }

    /// <summary>A stable agent without a zero in any matrix, on a line with relative sensing and a delay of one step.</summary>
    private static Spec DenseSpec()
    {
        var noise = new NoiseSource(12);
        return SpecReader.Parse(
            $"""
            [agent]
            A = "{Dense(12, 12, -2)}"
            B = "{Dense(12, 2, 0)}"
            Bd = "{Dense(12, 4, 0)}"
            C = "{Dense(4, 12, 0)}"
            [weights]
            Q1 = 10
            Q2 = 50
            R = 1
            [network]
            agents = 5
            topology = "line"
            relative_sensing = true
            [design]
            sample_time = 0.1
            """,
            "dense.toml");

        string Dense(int rows, int columns, double diagonal) =>
            string.Join("; ", Enumerable.Range(0, rows).Select(row => string.Join(' ', Enumerable.Range(0, columns)
                .Select(column => noise.Within(0.7) + (row == column ? diagonal : 0))
                .Select(entry => entry.ToString("R", CultureInfo.InvariantCulture)))));
    }
}
