namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>
/// One number of a spec that is fitted. A search moves it by steps in a unit of its own, in which a step of 0.35 is a doubt
/// too large to call the number determined.
/// </summary>
/// <param name="Name">As the summary and <c>--keep</c> have it: "process_std.speed".</param>
/// <param name="Start">Its value in the spec.</param>
internal abstract record Figure(string Name, double Start)
{
    /// <summary>Small enough that it hardly ever changes what a gate decides.</summary>
    public virtual double Probe => 1e-5;

    public abstract double Moved(double value, double step);

    /// <summary>The steps that may be taken from a value, for a trust radius of up to 1.</summary>
    public abstract (double Least, double Most) Steps(double value, double radius);

    /// <summary>What a small step changes the value by, per unit.</summary>
    public abstract double UnitAt(double value);

    public virtual double Between(double one, double other) => (one + other) / 2;

    /// <summary>The number that the spec has for a value.</summary>
    public virtual double Written(double value) => value;
}

/// <summary>A standard deviation. Its steps are linear in the variance, as the filter's covariance nearly is.</summary>
internal sealed record NoiseFigure(string Name, double Start) : Figure(Name, Start)
{
    private const double LargestFactor = 5;
    private const double Range = 1e6;

    /// <summary>The sensor's index and its output's; null for the noise of the model or of an input.</summary>
    public (int Sensor, int Output)? Output { get; init; }

    /// <summary>The power of the value that the spec has: −2 for a weight, and 2 for a covariance.</summary>
    public int Power { get; init; } = 1;

    public override double Moved(double value, double step) => value * Math.Sqrt(1 + 2 * step);

    public override (double Least, double Most) Steps(double value, double radius)
    {
        var factor = Math.Pow(LargestFactor, radius);
        var least = Math.Clamp(Start / Range, value / factor, value);
        var most = Math.Clamp(Start * Range, value, value * factor);
        return (StepTo(least), StepTo(most));

        double StepTo(double target) => (target * target / (value * value) - 1) / 2;
    }

    public override double UnitAt(double value) => value;

    public override double Between(double one, double other) => one == other ? one : Math.Sqrt(one * other);

    public override double Written(double value) => Math.Pow(value, Power);
}

/// <summary>A parameter of the model or of a sensor, which may have either sign.</summary>
internal sealed record ParameterFigure(string Name, double Start) : Figure(Name, Start)
{
    private const double LargestStep = 0.7;

    public override double Moved(double value, double step) => value + step * UnitAt(value);

    public override (double Least, double Most) Steps(double value, double radius) =>
        (-LargestStep * radius, LargestStep * radius);

    public override double UnitAt(double value) => Math.Max(Math.Abs(value), Start == 0 ? 1 : Math.Abs(Start) / 20);
}

/// <summary>How long before its time in the log a sensor's sample was taken, in seconds.</summary>
/// <param name="Name">As the summary has it.</param>
/// <param name="Start">The spec's latency.</param>
/// <param name="Sensor">The sensor's index.</param>
/// <param name="SampleTime">The length of a step.</param>
/// <param name="Longest">The most that is tried.</param>
internal sealed record LatencyFigure(string Name, double Start, int Sensor, double SampleTime, double Longest)
    : Figure(Name, Start)
{
    public override double Probe => 1e-3;

    public override double Moved(double value, double step) => Math.Max(0, value + step * UnitAt(value));

    public override (double Least, double Most) Steps(double value, double radius)
    {
        var reach = radius * Longest / 4;
        return (-Math.Min(reach, value) / UnitAt(value), Math.Min(reach, Longest - value) / UnitAt(value));
    }

    public override double UnitAt(double value) => Math.Max(3 * SampleTime, Longest / 20);
}
