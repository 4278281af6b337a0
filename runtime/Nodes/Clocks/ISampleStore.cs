using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Nodes.Clocks;

/// <summary>
/// Holds an observer's samples from their arrival until their step. The clock calls it, one thread at a time. No I/O or clock.
/// </summary>
internal interface ISampleStore
{
    /// <summary>The first step that has not begun; null before the first.</summary>
    long? NextStep { get; set; }

    /// <param name="index">The source.</param>
    /// <param name="sample">What it sent, which is copied.</param>
    /// <param name="arrivalStep">The step for a sample that goes by its arrival; null for whichever begins next.</param>
    void Offer(int index, TimedSample sample, long? arrivalStep);

    /// <summary>Makes the sensor clock's timeline, which follows the first source.</summary>
    SensorTimeline CreateTimeline();

    /// <summary>Takes a sample of the source that is the sensor clock, and moves the timeline on by it.</summary>
    void OfferToTimeline(SensorTimeline timeline, TimedSample sample, double arrival);

    /// <summary>Whether a source that stamps its samples, and has kept up so far, has yet to reach this step.</summary>
    bool Awaits(long step);

    /// <summary>Hands the observer what is held for a step, and makes that step past.</summary>
    /// <param name="step">The step.</param>
    /// <param name="sample">The observer's own, with what the timeline held for the step.</param>
    void Take(long step, TimedSample sample);
}
