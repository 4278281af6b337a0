using static EmbeddedObserver.Designer.Numerics.Flat;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>Returns f(x) and fills its gradient, or returns +∞ where x is not allowed, such as for unstable gains.</summary>
internal delegate double Objective(double[] x, double[] gradient);

/// <summary>The best point found, and how many evaluations it took.</summary>
internal sealed record Minimum(double[] X, double Value, int Evaluations);

/// <summary>
/// Limited-memory BFGS (Nocedal 1980) with a line search for the weak Wolfe conditions, which backs off where the objective is
/// infinite. It reads no clock, so equal inputs give equal results. Scale x so that a unit step changes f by about f itself.
/// </summary>
internal sealed class Minimiser
{
    private const int Memory = 40;
    private const int TrialsPerStep = 40;
    private const double SufficientDecrease = 1e-4;
    private const double Curvature = 0.9;

    private readonly List<Pair> history = [];
    private readonly Objective objective;
    private readonly int maxEvaluations;
    private int evaluations;

    private Minimiser(Objective objective, int maxEvaluations) =>
        (this.objective, this.maxEvaluations) = (objective, maxEvaluations);

    /// <summary>
    /// Descends from <paramref name="start"/> until a step promises less than <paramref name="tolerance"/> · |f|, twice running.
    /// The result is never worse than the start; its value is +∞ if the start is not allowed.
    /// </summary>
    public static Minimum Minimise(Objective objective, double[] start, int maxEvaluations = 1000, double tolerance = 1e-12) =>
        new Minimiser(objective, maxEvaluations).Run(start, tolerance);

    private Minimum Run(double[] start, double tolerance)
    {
        var here = Evaluate(start);
        for (var smallSteps = 0; double.IsFinite(here.Value) && evaluations < maxEvaluations;)
        {
            var direction = Direction(here);
            var slope = Dot(here.Gradient, direction);
            smallSteps = -slope <= tolerance * Math.Abs(here.Value) ? smallSteps + 1 : 0;
            if (smallSteps == 2 || -slope <= 1e-16 * Math.Abs(here.Value) || Search(here, direction, slope) is not { } next)
            {
                break;
            }

            Remember(here, next);
            here = next;
        }

        return new Minimum(here.X, here.Value, evaluations);
    }

    private Point Evaluate(double[] x)
    {
        evaluations++;
        var gradient = new double[x.Length];
        var value = objective(x, gradient);
        return new Point(
            x, double.IsFinite(value) && double.IsFinite(Dot(gradient, gradient)) ? value : double.PositiveInfinity, gradient);
    }

    /// <summary>−H·gradient, by the two-loop recursion.</summary>
    private double[] Direction(Point here)
    {
        var direction = Sum(new double[here.X.Length], -1, here.Gradient);
        var alpha = new double[history.Count];
        for (var i = history.Count - 1; i >= 0; i--)
        {
            alpha[i] = Dot(history[i].Step, direction) / history[i].Curvature;
            direction = Sum(direction, -alpha[i], history[i].Change);
        }

        var scale = history.Count > 0
            ? history[^1].Curvature / Dot(history[^1].Change, history[^1].Change)
            : 1 / Math.Max(Math.Max(Math.Abs(here.Value), Math.Sqrt(Dot(direction, direction))), 1e-300);
        direction = Sum(new double[direction.Length], scale, direction);
        for (var i = 0; i < history.Count; i++)
        {
            direction = Sum(direction, alpha[i] - Dot(history[i].Change, direction) / history[i].Curvature, history[i].Step);
        }

        return direction;
    }

    /// <summary>A point along the direction with a sufficiently lower value; null if none was found.</summary>
    private Point? Search(Point here, double[] direction, double slope)
    {
        Point? best = null;
        var (tooShort, tooLong, length) = (0.0, double.PositiveInfinity, 1.0);
        for (var trial = 0; trial < TrialsPerStep && evaluations < maxEvaluations; trial++)
        {
            var point = Evaluate(Sum(here.X, length, direction));
            if (point.Value >= here.Value + SufficientDecrease * length * slope)
            {
                tooLong = length;
            }
            else if (Dot(point.Gradient, direction) < Curvature * slope)
            {
                (tooShort, best) = (length, point);
            }
            else
            {
                return point;
            }

            length = double.IsInfinity(tooLong) ? 4 * length : tooShort == 0 ? tooLong / 4 : (tooShort + tooLong) / 2;
            if (-slope * length < 1e-16 * Math.Abs(here.Value))
            {
                break;
            }
        }

        return best;
    }

    private void Remember(Point from, Point to)
    {
        var (step, change) = (Sum(to.X, -1, from.X), Sum(to.Gradient, -1, from.Gradient));
        var curvature = Dot(step, change);
        if (curvature > 0)
        {
            history.Add(new Pair(step, change, curvature));
            history.RemoveRange(0, Math.Max(0, history.Count - Memory));
        }
    }

    private static double[] Sum(double[] a, double factor, double[] b)
    {
        double[] sum = [.. a];
        AddScaled(sum, factor, b);
        return sum;
    }

    private sealed record Point(double[] X, double Value, double[] Gradient);

    private sealed record Pair(double[] Step, double[] Change, double Curvature);
}
