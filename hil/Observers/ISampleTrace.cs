using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Observers;

/// <summary>Writes a run's samples in the form in which <c>eobs replay</c> reads them for this kind of observer.</summary>
internal interface ISampleTrace
{
    void Add(long step, World world);

    /// <summary>Call it once, after the last step.</summary>
    void Complete();
}
