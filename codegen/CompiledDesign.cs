using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen;

/// <summary>
/// A design's generated C#, compiled in memory. It may be shared between threads; each of its observers may not.
/// </summary>
public sealed class CompiledDesign
{
    private readonly CompiledFixedGain? fixedGain;
    private readonly CompiledKalman? kalman;

    private CompiledDesign(ObserverDesign design, Precision precision)
    {
        if (design is KalmanDesign kalmanDesign)
        {
            kalman = CompiledKalman.Compile(kalmanDesign, precision);
        }
        else
        {
            fixedGain = new CompiledFixedGain(design.AsFixedGain(), precision);
        }
    }

    /// <summary>
    /// Whether the design's method is <c>kalman</c>. Its observers then come from <see cref="CreateKalmanObserver"/>, and
    /// otherwise from <see cref="CreateObserver"/>.
    /// </summary>
    public bool IsKalman => kalman is not null;

    internal CompiledKalman Kalman => kalman ?? throw new InvalidOperationException("The design has fixed gains.");

    private CompiledFixedGain FixedGain => fixedGain ?? throw new InvalidOperationException("The design's method is kalman.");

    /// <summary>Generates and compiles the same observer that the C# target writes out.</summary>
    public static CompiledDesign Compile(Design design, Precision precision = Precision.Binary64) =>
        new(design.Observer, precision);

    /// <summary>
    /// A new observer for an agent, numbered from 1. For a design with a controller it is an <see cref="IRegulator"/> too.
    /// </summary>
    public IObserver CreateObserver(int agent) => FixedGain.Create(agent, int.MaxValue);

    /// <summary>What a node must know of the design to run an agent, numbered from 1.</summary>
    public AgentDefinition Describe(int agent) => FixedGain.Describe(agent);

    /// <summary>A new Kalman observer for an agent, numbered from 1. It is ready for step 0.</summary>
    public IKalmanObserver CreateKalmanObserver(int agent) => Kalman.Create(agent);

    /// <summary>What a node must know of a Kalman design to run an agent, numbered from 1.</summary>
    public KalmanAgentDefinition DescribeKalman(int agent) => Kalman.Describe(agent);

    /// <summary>Begins to load the compiler on another thread, for a program that has other work before it compiles.</summary>
    internal static void WarmUp() => new Thread(InMemoryCompiler.WarmUp) { IsBackground = true, Name = "compiler" }.Start();

    /// <summary>The same observer with at most so many slots. It steps as if the other neighbours were silent.</summary>
    internal IObserver CreateWithFirstNeighbours(int agent, int count) => FixedGain.Create(agent, count);
}
