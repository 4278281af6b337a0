namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>What decides the step that a sample belongs to.</summary>
internal enum SampleTiming
{
    /// <summary>The first step that begins after it came.</summary>
    Arrival,

    /// <summary>round(time / h).</summary>
    Stamp,
}
