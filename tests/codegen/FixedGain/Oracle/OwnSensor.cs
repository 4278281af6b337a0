using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>What the oracle knows of the sensor of one output.</summary>
internal sealed class OwnSensor(FixedGainDesign design, MatrixLimits limits, int output)
{
    private int absence;
    private int lastPeriod;
    private double evidence;
    private bool isFresh;

    public MatrixGate Gate { get; set; } = FirstGate(design, output);

    public Score Slow { get; } = new(10);

    public Score Far { get; } = new(2 * limits.Settling);

    public int Silence { get; private set; } = limits.Settling;

    public int Loss { get; set; }

    public double LastSample { get; set; } = double.NaN;

    public double MeanError { get; set; }

    public bool IsOverdue { get; set; }

    public bool IsConfirmed { get; set; }

    public bool IsStuck { get; set; }

    public bool IsBiased { get; private set; }

    public bool HintsAtBias => evidence > 0 || Math.Abs(MeanError) > 0.3 * limits.BiasScale(output);

    public static MatrixGate FirstGate(FixedGainDesign design, int output) =>
        new(design, design.Sampled.ResidualStd.Own[output], 4 * design.Sampled.ResidualStd.Own[output]);

    /// <summary>Once in every step, with its innovation and whether that was used.</summary>
    public void Watch(double innovation, bool isUsed, bool hasSetState)
    {
        absence++;
        Loss = isUsed ? 0 : Loss + 1;
        Silence = isUsed ? 0 : Silence + 1;
        if (isUsed)
        {
            IsStuck = false;
            Gate.ForgiveFrom(10);
        }

        if (double.IsFinite(innovation))
        {
            var steps = Math.Min(absence, limits.Settling / 10);
            Slow.AddPeriod(absence, limits.Period(output));
            var slowStd = absence > 3 && lastPeriod > 3 ? limits.StdAtPeriod(output, absence) : 0;
            Gate.WidenTo(slowStd);
            Far.Add(limits.IsFar(output, innovation, slowStd) && (isUsed || !IsConfirmed) ? 2 * steps : -steps);
            lastPeriod = absence;
            absence = 0;
            IsOverdue = false;
            isFresh = hasSetState;
        }
        else if (isFresh && absence >= 3 && absence < limits.Period(output))
        {
            Gate.WidenTo(4 * (absence + 1) * design.Sampled.ResidualStd.Own[output]);
        }

        IsOverdue |= absence > limits.Outage(output);
        if (absence > limits.Outage(output) + limits.Hold)
        {
            Slow.Clear();
            Far.Clear();
        }
    }

    public void TestBias(double innovation, List<double> parities)
    {
        var scale = limits.BiasScale(output);
        if (evidence < 2 * scale && Math.Abs(MeanError) <= 0.3 * scale)
        {
            evidence = 0;
        }
        else if (parities.Count > 0 && Gate.Contains(innovation))
        {
            evidence = Math.Clamp(evidence + (double.CopySign(1, MeanError) * parities.Average()) - (0.3 * scale), 0, 4 * scale);
        }

        IsBiased = evidence >= 2 * scale && IsConfirmed;
    }

    public void ForgetBias()
    {
        MeanError = 0;
        evidence = 0;
        IsBiased = false;
    }
}
