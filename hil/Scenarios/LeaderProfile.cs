namespace EmbeddedObserver.Hil.Scenarios;

internal enum LeaderKind
{
    Cruise,
    Wave,
    Braking,
    StopAndGo,
}

/// <summary>The speed that the head of the line is asked to drive, in metres and seconds.</summary>
/// <param name="Kind">The manoeuvre.</param>
/// <param name="Speed">The speed until it begins.</param>
/// <param name="From">When it begins.</param>
internal sealed record LeaderProfile(LeaderKind Kind, double Speed, double From)
{
    public double Amplitude { get; init; }

    public double Frequency { get; init; }

    /// <summary>The magnitude of the acceleration while braking or pulling away.</summary>
    public double Rate { get; init; }

    /// <summary>The speed that braking ends at.</summary>
    public double LowSpeed { get; init; }

    /// <summary>How long stop and go rests at each of its two speeds.</summary>
    public double Pause { get; init; }

    public double SpeedAt(double time) => (Kind, time - From) switch
    {
        (LeaderKind.Wave, > 0 and var since) => Speed + Amplitude * Math.Sin(2 * Math.PI * Frequency * since),
        (LeaderKind.Braking, > 0 and var since) => Math.Max(LowSpeed, Speed - Rate * since),
        (LeaderKind.StopAndGo, > 0 and var since) => StopAndGo(since),
        _ => Speed,
    };

    /// <summary>The constant demand that changes the speed as the profile does over one step.</summary>
    public double DemandAt(double time, double step) => (SpeedAt(time + step) - SpeedAt(time)) / step;

    private double StopAndGo(double since)
    {
        var half = (Speed - LowSpeed) / Rate + Pause;
        var phase = since % (2 * half);
        return phase < half ? Math.Max(LowSpeed, Speed - Rate * phase) : Math.Min(Speed, LowSpeed + Rate * (phase - half));
    }
}
