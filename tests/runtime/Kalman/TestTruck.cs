using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Tests.Kalman;

/// <summary>Truck 2 of 3, in steps of 0.01 s, with 0.4 s of history and a message in every tenth step that takes three.</summary>
internal static class TestTruck
{
    public static KalmanShape Shape { get; } = new(
        States: 3, Inputs: 1, Sensors: 3, MaxOthers: 2, MaxMessageBytes: 480, HistorySteps: 40, MessageSteps: 10, DelaySteps: 3,
        HasController: true);

    public static KalmanAgentDefinition Definition { get; } = new()
    {
        DesignName = "trucks",
        Fingerprint = 0x1234ABCD,
        Agent = 2,
        IsOpen = false,
        ListensTo = [1, 3],
        SampleTime = 0.01,
        States = ["position", "speed", "acceleration"],
        Inputs = ["demand"],
        Sensors =
        [
            new("gnss", ["position"], Rate: 5, Latency: 0.15, HasOther: false, IsFitted: true),
            new("wheels", ["speed"], Rate: 50, Latency: 0, HasOther: false, IsFitted: true),
            new("radar", ["range", "rate"], Rate: 20, Latency: 0, HasOther: true, IsFitted: true),
        ],
    };
}
