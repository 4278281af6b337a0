using System.Runtime.ExceptionServices;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>Values of all figures, and how unlikely they make the log.</summary>
/// <param name="Values">One for each figure.</param>
/// <param name="Residuals">Null if the values make no spec.</param>
/// <param name="Loss">−log likelihood; infinite without residuals.</param>
internal sealed record Trial(double[] Values, Residuals? Residuals, double Loss);

/// <summary>The best trial of a search, with the slope at it or just before it, along the figures that were free.</summary>
internal sealed record Optimum(Trial Trial, Slope Slope, IReadOnlyList<int> Free)
{
    /// <summary>Whether other values make the log less likely than chance explains: a χ² test at about 4%.</summary>
    /// <param name="other">Those values.</param>
    /// <param name="margin">How many times that much it must be.</param>
    public bool Excludes(Trial other, double margin = 1) =>
        other.Loss - Trial.Loss > margin * Slope.Dispersion * (Free.Count / 2.0 + Math.Sqrt(2.0 * Free.Count));
}

/// <summary>
/// Maximises a likelihood by Fisher's method of scoring in a trust region (Harvey 1989, "Forecasting, structural time series
/// models and the Kalman filter", section 3.4). An iteration costs one pass over the log for each figure.
/// </summary>
/// <param name="figures">What is fitted.</param>
/// <param name="pass">Runs the filter with values of them; null if they make no spec. It is called on several threads.</param>
/// <param name="likelihood">The density of its residuals.</param>
/// <param name="count">The number of residuals by which a mean loss is multiplied.</param>
internal sealed class FisherScoring(
    IReadOnlyList<Figure> figures, Func<double[], Residuals?> pass, Likelihood likelihood, int count)
{
    /// <summary>A gain of less than this many dispersions is far inside the standard errors.</summary>
    private const double Negligible = 0.05;
    private const double LeastRadius = 0.01;

    public IReadOnlyList<Figure> Figures => figures;

    public Trial Try(double[] values)
    {
        var residuals = pass(values);
        return new Trial(values, residuals, residuals is null ? double.PositiveInfinity : count * likelihood.MeanLoss(residuals));
    }

    /// <param name="start">With a finite loss.</param>
    /// <param name="free">The figures that may change.</param>
    /// <param name="iterations">The most to take.</param>
    /// <param name="goal">A loss that is low enough to stop at.</param>
    public Optimum Minimise(Trial start, IReadOnlyList<int> free, int iterations = 40, double goal = double.NegativeInfinity)
    {
        var (best, radius) = (start, 1.0);
        while (true)
        {
            var slope = SlopeAt(best, free);
            var before = best.Loss;
            best = Step(best, free, slope, ref radius);
            var isStill = before - best.Loss < Negligible * slope.Dispersion;
            if (isStill || best.Loss <= goal || --iterations == 0)
            {
                return new Optimum(best, slope, free);
            }
        }
    }

    /// <summary>A better trial, or the same if the slope promises nothing or misleads at every radius.</summary>
    private Trial Step(Trial from, IReadOnlyList<int> free, Slope slope, ref double radius)
    {
        for (; radius >= LeastRadius; radius /= 3)
        {
            var reach = radius;
            var (step, promised) = slope.BestStep([.. free.Select(i => figures[i].Steps(from.Values[i], reach))]);
            if (-promised < Negligible * slope.Dispersion)
            {
                return from;
            }

            var next = Try(Moved(from.Values, free, step));
            var kept = (next.Loss - from.Loss) / promised;
            if (kept > 0.1)
            {
                radius = kept > 0.5 ? Math.Min(1, 2 * radius) : radius;

                // Where most residuals lie in the tails the loss is nearly straight, and the step too short.
                return kept > 1.3 && Try(Repeated(next.Values, free, step)) is var twice && twice.Loss < next.Loss ? twice : next;
            }
        }

        return from;
    }

    private double[] Repeated(double[] values, IReadOnlyList<int> free, double[] step)
    {
        var bounds = free.Select(i => figures[i].Steps(values[i], radius: 1));
        return Moved(values, free, [.. step.Zip(bounds, (length, bound) => Math.Clamp(length, bound.Least, bound.Most))]);
    }

    private double[] Moved(double[] values, IReadOnlyList<int> free, double[] step)
    {
        var moved = values.ToArray();
        foreach (var (place, i) in free.Index())
        {
            moved[i] = figures[i].Moved(values[i], step[place]);
        }

        return moved;
    }

    private Slope SlopeAt(Trial trial, IReadOnlyList<int> free)
    {
        var sensitivities = new Sensitivity[free.Count];
        try
        {
            Parallel.For(0, free.Count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, place =>
            {
                var probe = figures[free[place]].Probe;
                var moved = pass(Moved(trial.Values, [free[place]], [probe]));
                sensitivities[place] = Sensitivity.Between(trial.Residuals!, moved, probe);
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        return new Slope(trial.Residuals!, sensitivities, likelihood);
    }
}
