using EmbeddedObserver.Codegen.Kalman.Model;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman;

/// <summary>Other noise figures and parameters for a filter that is compiled already.</summary>
internal sealed class KalmanTuning
{
    private KalmanTuning(KalmanSpec varied)
    {
        Noise = NoiseFigures.Of(varied);
        Parameters = varied.Parameters;
    }

    internal NoiseFigures Noise { get; }

    internal PerAgent Parameters { get; }

    /// <summary>
    /// Those of a spec that differs from the compiled one in nothing else. Off its diagonal, its process noise must be zero
    /// wherever the compiled one's is.
    /// </summary>
    public static KalmanTuning Of(KalmanSpec varied) => new(varied);
}
