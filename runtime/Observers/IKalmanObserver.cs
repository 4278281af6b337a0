namespace EmbeddedObserver.Runtime.Observers;

/// <summary>
/// One agent's generated Kalman filter over its window. It is used from one thread, and nothing in it allocates. Step k is:
/// <list type="number">
/// <item><see cref="AddSample"/> for each of the agent's own samples that has arrived;</item>
/// <item><see cref="ReadMessage"/> for each message of step k − d or before, in ascending order of sender;</item>
/// <item><see cref="WriteMessage"/>, which with d = 0 comes before the reading;</item>
/// <item><see cref="Advance"/>, after which the results of step k can be read until the next step's first call.</item>
/// </list>
/// The same calls in the same order give the same bits in C# and in C.
/// </summary>
public interface IKalmanObserver
{
    /// <summary>The sensor index of the inputs: one value for each. They hold until the next such sample.</summary>
    const int InputSensor = -1;

    /// <summary>The sensor index of a controller's reference: the state r, then optionally its input u_ref.</summary>
    const int ReferenceSensor = -2;

    /// <summary>The sizes of the spans below, and the design's timing.</summary>
    KalmanShape Shape { get; }

    /// <summary>The step that the next <see cref="Advance"/> ends.</summary>
    long CurrentStep { get; }

    /// <summary>Whether there is an estimate: from the start with a prior, or else from the first sample that is used.</summary>
    bool HasEstimate { get; }

    /// <summary>Whether the estimate is within <c>runtime.max_std</c>, and no sensor puts it in doubt.</summary>
    bool IsValid { get; }

    /// <summary>The innovations of the samples, of any agent, that the last step looked at for the first time.</summary>
    ReadOnlySpan<Innovation> Innovations { get; }

    /// <summary>Forgets everything, and starts from the design's prior as the prediction for this step.</summary>
    void Reset(long firstStep);

    /// <summary>Replaces the prior of this agent or of a tracked one, between <see cref="Reset"/> and the first step.</summary>
    /// <returns>False if the agent is not tracked, a value is not finite, or the first step is over.</returns>
    bool SetPrior(int agent, ReadOnlySpan<double> state, ReadOnlySpan<double> std);

    /// <summary>Takes one of the agent's own samples.</summary>
    /// <param name="sensor">The sensor's index in the spec, <see cref="InputSensor"/> or <see cref="ReferenceSensor"/>.</param>
    /// <param name="other">The agent or landmark that the sample is of; 0 if there is none, or if it is not known.</param>
    /// <param name="time">When the sample was taken.</param>
    /// <param name="values">One for each output. One that is not finite is left out, and the others are used.</param>
    /// <param name="std">Empty, or one for each output. Where it is not above 0, the sensor's own figure holds.</param>
    SampleOutcome AddSample(int sensor, int other, StepTime time, ReadOnlySpan<double> values, ReadOnlySpan<double> std);

    /// <summary>Writes the body of this step's message, into at least <see cref="KalmanShape.MaxMessageBytes"/> bytes.</summary>
    /// <returns>Its length; 0 if no message is due.</returns>
    int WriteMessage(Span<byte> body);

    /// <summary>Takes the body of another agent's message. Repeated and reordered messages do no harm.</summary>
    /// <param name="sender">The agent that wrote it.</param>
    /// <param name="sentStep">The step in which it was written. Only the low 32 bits count, as in a packet's header.</param>
    /// <param name="body">What the sender's <see cref="WriteMessage"/> gave.</param>
    MessageOutcome ReadMessage(int sender, long sentStep, ReadOnlySpan<byte> body);

    /// <summary>Forms the estimate of <see cref="CurrentStep"/> and the command, and goes on to the next step.</summary>
    void Advance();

    /// <summary>Writes the numbers of the other agents that are tracked now, and returns how many they are.</summary>
    int GetOthers(Span<int> agents);

    /// <summary>The state of this agent or of a tracked one; false for any other.</summary>
    bool GetState(int agent, Span<double> state);

    /// <summary>The covariance of that state, n × n by rows.</summary>
    bool GetCovariance(int agent, Span<double> covariance);

    /// <summary>The covariance of a tracked agent's state less this agent's, such as that of a gap.</summary>
    bool GetRelativeCovariance(int agent, Span<double> covariance);

    /// <summary>The command of the last step, which the filter takes as that step's input unless a sample gives it.</summary>
    /// <returns>False if it is the design's fallback, and for a design without a controller.</returns>
    bool GetCommand(Span<double> command);

    /// <summary>What became of the samples of a sensor of this agent or a tracked one; all zero for any other agent.</summary>
    /// <param name="agent">The agent that has the sensor.</param>
    /// <param name="sensor">The sensor's index in the spec, or <see cref="InputSensor"/>.</param>
    SensorHealth GetSensorHealth(int agent, int sensor);

    /// <summary>What became of a tracked agent's messages; all zero for any other agent.</summary>
    NeighbourHealth GetNeighbourHealth(int agent);
}
