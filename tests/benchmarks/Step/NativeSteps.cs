using System.Runtime.InteropServices;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Codegen.FixedGain.Equations;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Benchmarks.Step;

/// <summary>Resets an observer, runs it so many times over rows of inputs, and leaves its last estimate.</summary>
internal delegate void StepLoop(double[] inputs, int rows, int passes, [Out] double[] estimate);

/// <summary>The generated C and the Eigen version of a design named "timed", built with gcc at -O2 and loaded.</summary>
internal sealed class NativeSteps
{
    public NativeSteps(FixedGainDesign design, TempFolder folder)
    {
        GeneratedCode.For(design, Target.C).WriteTo(folder.Root);
        folder.Write("design.h", Header(design));
        string[] flags = ["-O2", "-DNDEBUG", "-fPIC", "-fno-semantic-interposition", "-I.", "-c"];
        Run("gcc", [.. flags, "-std=c99", "timed_observer.c", Checkout.PathOf("tests/benchmarks/Step/native_loops.c")]);
        Run("g++", [.. flags, "-I/usr/include/eigen3", Checkout.PathOf("tests/benchmarks/Step/eigen_observer.cpp")]);
        Run("g++", ["-shared", "-Wl,-Bsymbolic", "timed_observer.o", "native_loops.o", "eigen_observer.o", "-o", "steps.so"]);
        var library = NativeLibrary.Load(folder.PathOf("steps.so"));
        Generated = Marshal.GetDelegateForFunctionPointer<StepLoop>(NativeLibrary.GetExport(library, "run_generated"));
        Eigen = Marshal.GetDelegateForFunctionPointer<StepLoop>(NativeLibrary.GetExport(library, "run_eigen"));

        void Run(string program, string[] arguments)
        {
            if (ExternalProgram.Run(program, arguments, folder.Root) is { ExitCode: not 0 } failure)
            {
                throw new InvalidOperationException($"{program}: {failure}");
            }
        }
    }

    public StepLoop Generated { get; }

    public StepLoop Eigen { get; }

    private static string Header(FixedGainDesign design)
    {
        var (step, gains, c) = (new StepModel(design, Precision.Binary64), design.Sampled, design.Spec.Agent.C);
        var gate = step.Gate ?? new GateModel(design, 1, step.Real);
        var limits = step.Limits;
        return $$"""
            constexpr int STATES = {{step.States.Count}}, OUTPUTS = {{step.Outputs.Count}}, INPUTS = {{step.Inputs.Count}};
            constexpr int SLOTS = 2, DELAY = {{step.Delay}};
            constexpr bool GATED = {{(step.Gate is null ? "false" : "true")}};
            constexpr unsigned SETTLING_STEPS = {{limits.SettlingSteps}}, HOLD_STEPS = {{limits.HoldSteps}};
            constexpr unsigned LINK_OUTAGE = {{limits.OutageSteps}};
            constexpr double NARROWING = {{gate.Narrowing}};
            {{Row("OWN_WIDTH", step.Outputs.Select(output => output.Widths.Own))}}
            {{Row("FAR_WIDTH", step.Outputs.Select(output => output.Widths.Far))}}
            {{Row("DIFFERENCE_WIDTH", step.Outputs.Select(output => output.Widths.Difference))}}
            {{Row("RELATIVE_WIDTH", step.Outputs.Select(output => output.Widths.Relative))}}
            {{Row("PLAUSIBLE_WIDTH", step.Outputs.Select(output => output.Widths.Plausible))}}
            {{Row("HEALTHY_WIDTH", step.Outputs.Select(output => output.Widths.Healthy))}}
            {{Row("BIAS", step.Outputs.Select(output => output.Widths.Bias))}}
            {{Row("EVIDENCE", step.Outputs.Select(output => output.Widths.Evidence))}}
            {{Row("HAS_BIAS_TEST", step.Outputs.Select(output => output.HasBiasTest ? "1" : "0"))}}
            {{Row("MAX_PERIOD", step.Outputs.Select(output => $"{output.Limits.Period}"))}}
            {{Row("GROWTH", step.Outputs.Select(output => output.Growth))}}
            {{Row("OUTAGE", step.Outputs.Select(output => $"{output.Limits.Outage}"))}}
            {{Table("F", gains.F)}} {{Table("G", gains.G)}} {{Table("C", c)}} {{Table("C_INVERSE", c.PseudoInverse())}}
            {{Table("L", gains.L)}} {{Table("K", gains.K)}} {{Table("M", gains.M)}}
            """;

        static string Row(string name, IEnumerable<string> values) =>
            $"constexpr double {name}[] = {{{string.Join(", ", values)}}};";

        string Table(string name, Matrix matrix) => Row(name + "_VALUES", matrix.ToColumnMajorArray().Select(step.Real.Literal))
            + $" static const Matrix<{matrix.RowCount}, {matrix.ColumnCount}> {name}({name}_VALUES);";
    }
}
