using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>What a fit needs to know of the observer that a spec asks for.</summary>
internal interface IFitSubject
{
    /// <summary>The Kalman filter whose likelihood fits a spec.</summary>
    KalmanSpec FilterOf(string text);

    /// <summary>Designs the spec, as <c>eobs design</c> would, and runs its observers.</summary>
    /// <exception cref="Designer.DesignException">It has no design.</exception>
    HeldOutScore Score(string text, FitLog log, FilterPasses passes);
}
