namespace EmbeddedObserver.Runtime.Observers;

/// <summary>Whether a fixed-gain estimate is valid, or why not. The numbers are those of the wire protocol.</summary>
public enum EstimateStatus
{
    /// <summary>The estimate may be used.</summary>
    Valid = 0,

    /// <summary>There is no estimate, or no sample yet of an output that alone shows some state.</summary>
    NotStarted = 1,

    /// <summary>Nothing has corrected the estimate for too long.</summary>
    Blind = 2,

    /// <summary>An output has been lost for longer than the certificate allows.</summary>
    OutputLost = 3,

    /// <summary>A sensor is slower than the certificate allows.</summary>
    SensorSlow = 4,

    /// <summary>A relative sensor is slower than the certificate allows.</summary>
    RelativeSlow = 5,

    /// <summary>The samples have stayed far from the estimate for a settling time.</summary>
    FarFromSamples = 6,
}

/// <summary>
/// An <see cref="IObserver"/> that judges its own estimate, as every generated one does. The estimate of any other counts as
/// valid whenever there is one.
/// </summary>
public interface IEstimateMonitor
{
    /// <summary>Of the estimate that <see cref="IObserver.Correct"/> has formed.</summary>
    EstimateStatus Status { get; }

    /// <summary>Bit o is set when output o is a cause of a <see cref="Status"/> other than valid.</summary>
    uint StatusOutputs { get; }
}
