using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Scoring;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Runner;

/// <summary>Says in words how a run was made.</summary>
internal static class RunFacts
{
    public static IEnumerable<(string Name, string Value)> Of(Scenario scenario, RunTiming timing)
    {
        yield return ("plant", Plant(scenario));
        var devices = scenario.Devices.CountBy(DeviceWording.Describe).Select(kind => $"{kind.Value} × {kind.Key}");
        yield return ("devices", string.Join("; ", devices));
        yield return ("seed", Invariant($"{scenario.Seed}"));
        if (scenario.Rig.Pacing == Pacing.Lockstep)
        {
            yield return ("pacing", $"lockstep, {Judge.Show(timing.TimesRealTime)} × real time");
        }
        else
        {
            yield return ("pacing", "real time");
            yield return ("rig lateness",
                $"{Milliseconds(timing.Lateness)}; {timing.LateSteps} steps begun over a tenth of a step late");
        }

        if (timing.Response.Count > 0)
        {
            yield return ("device response", $"{Milliseconds(timing.Response)}; {timing.MissedDeadlines} past the deadline");
        }
    }

    private static string Milliseconds(Signals.ErrorSummary seconds) =>
        $"{Judge.Show(1000 * seconds.Rms)} ms RMS, {Judge.Show(1000 * seconds.Worst)} ms at worst";

    private static string Plant(Scenario scenario) => scenario.Plant switch
    {
        RecordingSettings recording => $"the drive recorded in {Path.GetFileName(recording.Files[0])}, with simulated sensors",
        VehicleSettings vehicles =>
            $"simulated vehicle line{(double.IsFinite(vehicles.CurveRadius) ? " on a curved road," : "")} " +
            $"{(scenario.ClosedLoop ? "driven by the devices' commands" : "on adaptive cruise control")}",
        _ => $"the design's own model, simulated{(scenario.ClosedLoop ? " and driven by the devices' commands" : "")}",
    };
}
