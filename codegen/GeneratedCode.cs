using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Codegen.Targets;
using EmbeddedObserver.Codegen.Targets.C;
using EmbeddedObserver.Codegen.Targets.CSharp;
using EmbeddedObserver.Codegen.Targets.Fmu;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;

namespace EmbeddedObserver.Codegen;

/// <summary>The source files of one target. The same design always gives the same text.</summary>
public sealed class GeneratedCode
{
    private readonly StepCost? stepCost;

    private GeneratedCode(ObserverDesign design, Target target, Precision precision, int? agent)
    {
        Target = target;
        Precision = precision;
        var provenance = new Provenance(design, target == Target.CSharp ? null : agent);
        IEnumerable<(string Path, string Text)> files;
        if (design is KalmanDesign kalman)
        {
            var sources = new KalmanSources(kalman, precision, agent, provenance);
            ExampleAgent = sources.ExampleAgent;
            KalmanCost = sources.Cost;
            files = target == Target.CSharp
                ? CSharpTarget.Files(sources)
                : TargetsInC.Files(target, new KalmanLibrary(sources, agent));
        }
        else
        {
            var job = TargetJob.For(design.AsFixedGain(), precision, agent, provenance);
            ExampleAgent = job.Fleet.ExampleAgent;
            stepCost = job.Cost;
            files = target == Target.CSharp
                ? CSharpTarget.Files(job)
                : TargetsInC.Files(target, new FixedGainLibrary(job, agent));
        }

        Files = new SortedDictionary<string, string>(files.ToDictionary(), StringComparer.Ordinal);
    }

    /// <summary>The text of each file, by its path inside the folder.</summary>
    public IReadOnlyDictionary<string, string> Files { get; }

    /// <summary>The type in which the code computes.</summary>
    public Precision Precision { get; }

    /// <summary>The agent with the most neighbours, for which the cost and the test vectors are worked out.</summary>
    internal int ExampleAgent { get; }

    internal StepCost Cost => stepCost ?? throw new InvalidOperationException("The design's method is kalman.");

    /// <summary>Null for fixed gains.</summary>
    internal KalmanCost? KalmanCost { get; }

    internal Target Target { get; }

    /// <summary>Generates the code.</summary>
    /// <param name="design">The observer.</param>
    /// <param name="target">The language and the kind of project.</param>
    /// <param name="precision">By default binary32 for the Cortex-M4 and Arduino, and otherwise binary64.</param>
    /// <param name="agent">The one agent that the code is to serve, numbered from 1; by default it serves any.</param>
    /// <exception cref="Designer.DesignException">The gains are not stable once they are rounded to binary32.</exception>
    public static GeneratedCode For(Design design, Target target, Precision? precision = null, int? agent = null) =>
        new(
            design.Observer, target,
            precision ?? (target is Target.CortexM4 or Target.Arduino ? Precision.Binary32 : Precision.Binary64), agent);

    /// <summary>
    /// Writes the files. It refuses, before it writes any, to replace one that it did not write or that has been edited.
    /// </summary>
    /// <remarks>
    /// An FMU's archive is written beside them, or alone if the path ends in <c>.fmu</c>. It has a binary for this machine if
    /// a C compiler is installed, or named in the environment variable <c>CC</c>.
    /// </remarks>
    public void WriteTo(string folder) => Write(folder);

    /// <returns>The archive, if the target is an FMU.</returns>
    internal WrittenFmu? Write(string path)
    {
        if (Target == Target.Fmu)
        {
            return FmuArchive.Write(path, Files);
        }

        GeneratedFolder.Write(path, Files);
        return null;
    }
}
