using System.Diagnostics;
using System.Runtime.InteropServices;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Benchmarks.Step;

/// <summary>
/// The time of a whole Kalman step of the middle car, in double: its samples in, four messages read and one written, the filter,
/// and the state out. The peer is the same filter on dense fixed-size Eigen, without messages, gate or history. The versions take
/// turns in one process, and each is given its fastest of many short rounds. They must first agree.
/// </summary>
internal static class KalmanStepSuite
{
    private const int Steps = 1000;
    private const int Rounds = 300;

    private delegate void GeneratedLoop(double[] values, byte[] bodies, int[] lengths, int steps, [Out] double[] estimate);

    private delegate void EigenLoop(double[] values, int steps, [Out] double[] estimate);

    public static void Run(string[] arguments)
    {
        if (arguments is not ["fleet"])
        {
            Console.WriteLine(
                "| gcc flags | Eigen, joint update | Eigen, one by one | C | C# | Eigen / C | Eigen / C# | C# allocates |");
            Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
            foreach (var flags in arguments is [] ? ["-O2", "-O2 -march=native"] : arguments)
            {
                CompareWithEigen(flags);
            }
        }

        if (arguments is [] or ["fleet"])
        {
            CompareFleets();
        }
    }

    private static void CompareWithEigen(string flags)
    {
        var design = KalmanPlatoon.Of(5);
        var compiled = CompiledDesign.Compile(design);
        var traffic = new KalmanTraffic(compiled, 3);
        using var folder = new TempFolder();
        var library = Build(design, folder, flags.Split(' '));
        var generated = Marshal.GetDelegateForFunctionPointer<GeneratedLoop>(NativeLibrary.GetExport(library, "run_generated"));
        var joint = Marshal.GetDelegateForFunctionPointer<EigenLoop>(NativeLibrary.GetExport(library, "run_joint"));
        var oneByOne = Marshal.GetDelegateForFunctionPointer<EigenLoop>(NativeLibrary.GetExport(library, "run_one_by_one"));
        var (observer, body) = (compiled.CreateKalmanObserver(3), new byte[traffic.Stride]);
        Action<double[]>[] loops =
        [
            estimate => joint(traffic.Values, Steps, estimate),
            estimate => oneByOne(traffic.Values, Steps, estimate),
            estimate => generated(traffic.Values, traffic.Bodies, traffic.Lengths, Steps, estimate),
            estimate => traffic.Play(observer, Steps, body, estimate),
        ];
        CheckAgreement(loops);

        var times = Fastest(loops);
        var state = new double[3];
        var before = GC.GetAllocatedBytesForCurrentThread();
        loops[3](state);
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        var eigen = Math.Min(times[0], times[1]);
        Console.WriteLine(FormattableString.Invariant(
            $"| {flags} | {times[0]:N0} ns | {times[1]:N0} ns | {times[2]:N0} ns | {times[3]:N0} ns ")
            + FormattableString.Invariant($"| {eigen / times[2]:F1} | {eigen / times[3]:F1} | {allocated} B |"));
    }

    /// <summary>The middle car of lines of several lengths, with a reach of 2.</summary>
    private static void CompareFleets()
    {
        int[] fleets = [12, 100, 1000];
        var loops = fleets.Select(cars =>
        {
            var compiled = CompiledDesign.Compile(KalmanPlatoon.Of(cars, reach: "2"));
            var traffic = new KalmanTraffic(compiled, cars / 2);
            var (observer, body) = (compiled.CreateKalmanObserver(cars / 2), new byte[traffic.Stride]);
            return (Action<double[]>)(estimate => traffic.Play(observer, Steps, body, estimate));
        });
        Console.WriteLine("\n| cars | a step in C# | the observer in C |\n|--:|--:|--:|");
        foreach (var (cars, time) in fleets.Zip(Fastest([.. loops])))
        {
            var bytes = GeneratedCode.For(KalmanPlatoon.Of(cars, reach: "2"), Target.CSharp).KalmanCost!.StateBytes;
            Console.WriteLine(FormattableString.Invariant($"| {cars:N0} | {time:N0} ns | {bytes:N0} B |"));
        }
    }

    private static void CheckAgreement(Action<double[]>[] loops)
    {
        var estimates = loops.Select(_ => new double[3]).ToArray();
        foreach (var (loop, estimate) in loops.Zip(estimates))
        {
            loop(estimate);
            if (!estimate.Zip(estimates[0]).All(pair => Math.Abs(pair.First - pair.Second) < 1e-9))
            {
                throw new InvalidOperationException("The versions disagree.");
            }
        }
    }

    /// <summary>The nanoseconds of a step in each loop.</summary>
    private static double[] Fastest(Action<double[]>[] loops)
    {
        var estimate = new double[3];
        var times = Enumerable.Repeat(double.MaxValue, loops.Length).ToArray();
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (index, loop) in loops.Index())
            {
                var start = Stopwatch.GetTimestamp();
                loop(estimate);
                times[index] = Math.Min(times[index], Stopwatch.GetElapsedTime(start).TotalNanoseconds / Steps);
            }
        }

        return times;
    }

    private static nint Build(KalmanDesign design, TempFolder folder, string[] optimisation)
    {
        GeneratedCode.For(design, Target.C).WriteTo(folder.Root);
        var model = new LinearModel(design.Spec, []);
        static string Table(string name, Matrix matrix) =>
            $"constexpr double {name}[] = {{{string.Join(", ", matrix.ToColumnMajorArray().Select(Literal))}}};\n";
        static string Literal(double value) => FormattableString.Invariant($"{value:R}");
        folder.Write("design.h", Table("CAR_F", model.F) + Table("CAR_G", model.G!) + Table("CAR_W", model.W));

        string[] flags = [.. optimisation, "-DNDEBUG", "-fPIC", "-fno-semantic-interposition", "-I.", "-c"];
        Run("gcc", [.. flags, "-std=c99", "timed_observer.c", Checkout.PathOf("tests/benchmarks/Step/kalman_loop.c")]);
        Run("g++", [.. flags, "-I/usr/include/eigen3", Checkout.PathOf("tests/benchmarks/Step/eigen_kalman.cpp")]);
        Run("g++", ["-shared", "-Wl,-Bsymbolic", "timed_observer.o", "kalman_loop.o", "eigen_kalman.o", "-o", "steps.so"]);
        return NativeLibrary.Load(folder.PathOf("steps.so"));

        void Run(string program, string[] arguments)
        {
            if (ExternalProgram.Run(program, arguments, folder.Root) is { ExitCode: not 0 } failure)
            {
                throw new InvalidOperationException($"{program}: {failure}");
            }
        }
    }
}
