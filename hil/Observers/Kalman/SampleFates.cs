using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>Says what the nodes of a fleet in memory made of their own samples.</summary>
internal static class SampleFates
{
    /// <summary>A line for each sensor.</summary>
    public static IEnumerable<(string Name, string Value)> Of(KalmanLayout layout, KalmanFleet fleet) =>
        layout.Spec.Sensors.Select((sensor, index) => ($"sensor {sensor.Name}", Describe(fleet, index)));

    private static string Describe(KalmanFleet fleet, int sensor)
    {
        var offered = Enum.GetValues<SampleOutcome>().Sum(outcome => fleet.Count(sensor, outcome));
        var (gated, unassociated) = fleet.Rejected(sensor);
        (long Count, string Fate)[] unused =
        [
            (gated, "rejected by the gate"),
            (unassociated, "fitted no single target"),
            (fleet.Count(sensor, SampleOutcome.UnknownOther), "of an agent that is not tracked"),
            (fleet.Count(sensor, SampleOutcome.TooLate), "too late (raise runtime.history)"),
            (fleet.Count(sensor, SampleOutcome.Overflow), "without room (raise the sensor's rate in the spec)"),
        ];
        var fates = unused.Where(kind => kind.Count > 0).Select(kind => $", {kind.Count:N0} {kind.Fate}");
        return $"{offered:N0} samples{string.Concat(fates)}";
    }
}
