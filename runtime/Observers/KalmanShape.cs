namespace EmbeddedObserver.Runtime.Observers;

/// <summary>The sizes and the timing of a Kalman observer.</summary>
/// <param name="States">n, of one agent.</param>
/// <param name="Inputs">p; 0 for agents without known inputs.</param>
/// <param name="Sensors">The number of sensors in the spec.</param>
/// <param name="MaxOthers">The most other agents that are tracked at a time.</param>
/// <param name="MaxMessageBytes">The longest body of a message; 0 if the design has one agent.</param>
/// <param name="HistorySteps">A sample of step k is used up to step k plus this.</param>
/// <param name="MessageSteps">Messages leave in the steps that are multiples of this.</param>
/// <param name="DelaySteps">The link delay d.</param>
/// <param name="HasController">Whether there is a command.</param>
public readonly record struct KalmanShape(
    int States, int Inputs, int Sensors, int MaxOthers, int MaxMessageBytes, int HistorySteps, int MessageSteps, int DelaySteps,
    bool HasController);
