using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>Reads a scenario's [leader] table.</summary>
internal static class LeaderReader
{
    private const double HundredKilometresAnHour = 100 / 3.6;

    public static string[] KeysOf(LeaderKind kind) => kind switch
    {
        LeaderKind.Cruise => ["speed"],
        LeaderKind.Wave => ["speed", "from", "amplitude", "frequency"],
        LeaderKind.Braking => ["speed", "from", "deceleration", "low_speed"],
        _ => ["speed", "from", "acceleration", "low_speed", "pause"],
    };

    public static LeaderProfile Read(Section table, ScenarioTerms terms)
    {
        var kind = ScenarioTerms.KindOf<LeaderKind>(table, "kind", LeaderKind.Cruise, KeysOf);
        var (speed, step) = (table["speed"]?.AsNumber(0, 1000) ?? HundredKilometresAnHour, terms.Spec.SampleTime);
        return new LeaderProfile(kind, speed, table["from"] is { } from ? terms.StepInside(from) * step : 0)
        {
            Amplitude = table["amplitude"]?.AsNumber(0, speed) ?? Math.Min(1, speed),
            Frequency = table["frequency"]?.AsNumber(0, 0.5 / step) ?? 0.2,
            Rate = (table["deceleration"] ?? table["acceleration"])?.AsNumber(0.001, 100)
                ?? (kind == LeaderKind.Braking ? 8 : 1.5),
            LowSpeed = table["low_speed"]?.AsNumber(0, speed) ?? 0,
            Pause = table["pause"]?.AsNumber(step, ScenarioTerms.Largest) ?? 5,
        };
    }
}
