namespace EmbeddedObserver.Runtime.Observers;

/// <summary>What a Kalman observer did with a sample. The generated C has the same numbers.</summary>
public enum SampleOutcome
{
    /// <summary>It is kept for its step, where the gate may still reject it.</summary>
    Accepted,

    /// <summary>It is older than <c>runtime.history</c>, or than the first step.</summary>
    TooLate,

    /// <summary>Its step has not come. It is not kept, so offer it again then.</summary>
    Future,

    /// <summary>None of its values is finite.</summary>
    NotFinite,

    /// <summary>The same sample has been taken before.</summary>
    Duplicate,

    /// <summary>There is no room: the sensors give more samples than their <c>rate</c> says.</summary>
    Overflow,

    /// <summary>Its <c>other</c> is neither a landmark nor a tracked agent. It is still sent to the neighbours.</summary>
    UnknownOther,

    /// <summary>The design has no such sensor, or the sensor has another number of outputs.</summary>
    UnknownSensor,
}

/// <summary>What a Kalman observer did with a message. The generated C has the same numbers.</summary>
public enum MessageOutcome
{
    /// <summary>Whatever was new in it is kept.</summary>
    Accepted,

    /// <summary>It is older than <c>runtime.history</c>, or than the first step.</summary>
    TooLate,

    /// <summary>Its step has not come. It is not kept, so offer it again then.</summary>
    Future,

    /// <summary>It has been read before.</summary>
    Duplicate,

    /// <summary>It has another version, or breaks the format. Nothing after the fault is used.</summary>
    Malformed,

    /// <summary>Its sender is outside the window, or the window is full of agents that matter more.</summary>
    NotTracked,
}
