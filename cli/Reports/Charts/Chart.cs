namespace EmbeddedObserver.Cli.Reports.Charts;

/// <summary>What one plot shows. All of its text is plain text.</summary>
internal sealed record Chart(string Title, string XLabel, string YLabel)
{
    public IReadOnlyList<Curve> Curves { get; init; } = [];

    public IReadOnlyList<Band> Bands { get; init; } = [];

    public IReadOnlyList<Period> Periods { get; init; } = [];

    /// <summary>Null to fit the data.</summary>
    public (double Min, double Max)? XRange { get; init; }

    /// <summary>Null to fit the data.</summary>
    public (double Min, double Max)? YRange { get; init; }

    public bool LogY { get; init; }

    /// <summary>Whether a unit is as long on one axis as on the other, as in the complex plane.</summary>
    public bool EqualAxes { get; init; }

    /// <summary>The distance between the ticks of the x axis; null to choose one.</summary>
    public double? XStep { get; init; }

    /// <summary>A long curve keeps the highest and lowest point of this many stretches; null for one per pixel.</summary>
    public int? Stretches { get; init; }

    public int Width { get; init; } = 920;

    public int Height { get; init; } = 280;
}

internal enum Stroke
{
    Solid,
    Dashed,
    Dots,
    LineAndDots,

    /// <summary>A solid line whose x may go back and forth, so that no point can be left out.</summary>
    Track,
}

/// <summary>A series of points. A NaN leaves a gap, and a curve without a name stays out of the legend.</summary>
internal sealed record Curve(
    string? Name, IReadOnlyList<double> X, IReadOnlyList<double> Y, string Colour, Stroke Stroke = Stroke.Solid)
{
    public Emphasis Emphasis { get; init; }
}

internal enum Emphasis
{
    /// <summary>Pale, and under the others.</summary>
    Faint = -1,
    Plain,

    /// <summary>Wide, and on top.</summary>
    Strong,
}

/// <summary>A shaded area between two curves, such as ±3σ.</summary>
internal sealed record Band(string? Name, IReadOnlyList<double> X, IReadOnlyList<double> Low, IReadOnlyList<double> High);

/// <summary>A shaded stretch of the x axis, such as a fault.</summary>
internal sealed record Period(string? Name, double From, double To);
