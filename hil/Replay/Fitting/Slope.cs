using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>How each residual changes with one figure, per unit of its step.</summary>
/// <param name="Value">∂e / √S.</param>
/// <param name="LogVariance">∂ log S.</param>
internal sealed record Sensitivity(float[] Value, float[] LogVariance)
{
    /// <summary>By a finite difference. A step whose residuals do not pair up counts for nothing.</summary>
    public static Sensitivity Between(Residuals here, Residuals? moved, double step)
    {
        var result = new Sensitivity(new float[here.All.Length], new float[here.All.Length]);
        for (var index = 0; moved is not null && index < here.Steps; index++)
        {
            var before = here.OfStep(index);
            var after = moved.OfStep(index);
            for (var item = 0; item < before.Length && before.Length == after.Length; item++)
            {
                if (before[item].Channel == after[item].Channel && before[item].Pair == after[item].Pair)
                {
                    var place = here.FirstOf(index) + item;
                    var change = after[item].Value - before[item].Value;
                    result.Value[place] = (float)(change / Math.Sqrt(before[item].Variance) / step);
                    result.LogVariance[place] = (float)(Math.Log(after[item].Variance / before[item].Variance) / step);
                }
            }
        }

        return result;
    }
}

/// <summary>The gradient of the loss Σ ρ(e/√S) + ½ log S, and Fisher's information in place of its second derivative.</summary>
internal sealed class Slope
{
    private const int Blocks = 30;

    /// <summary>Relative to the diagonal, so that figures with the same effect leave the information invertible.</summary>
    private const double Ridge = 1e-6;

    private readonly Matrix information;

    public Slope(Residuals residuals, IReadOnlyList<Sensitivity> figures, Likelihood likelihood)
    {
        var count = figures.Count;
        var sums = new double[count, count];
        var byBlock = new double[count, Blocks];
        var all = residuals.All;
        for (var place = 0; place < all.Length; place++)
        {
            var z = all[place].Normalised;
            var weight = likelihood.Weight(z * z);
            var block = (int)((long)place * Blocks / all.Length);
            for (var i = 0; i < count; i++)
            {
                double value = figures[i].Value[place], logVariance = figures[i].LogVariance[place];

                // gᵢ = w z ∂ᵢe/√S + ½ (1 − w z²) ∂ᵢlog S,  Hᵢⱼ = w ∂ᵢe ∂ⱼe / S + ½ ∂ᵢlog S ∂ⱼlog S
                byBlock[i, block] += weight * z * value + (1 - weight * z * z) * logVariance / 2;
                for (var j = 0; j <= i; j++)
                {
                    sums[i, j] += weight * value * figures[j].Value[place] + logVariance * figures[j].LogVariance[place] / 2;
                }
            }
        }

        var gradients = Matrix.Build.DenseOfArray(byBlock);
        information = Matrix.Build.Dense(count, count, (i, j) =>
            i == j ? sums[i, i] * (1 + Ridge) + Ridge * Ridge : sums[Math.Max(i, j), Math.Min(i, j)]);
        Gradient = [.. gradients.RowSums()];

        // The blocks' gradients have the covariance H between them if the residuals are independent.
        var centred = gradients.MapIndexed((i, _, entry) => entry - Gradient[i] / Blocks);
        var ratios = Enumerable.Range(0, count).Where(i => information[i, i] > 1)
            .Select(i => centred.Row(i).DotProduct(centred.Row(i)) / information[i, i]);
        Dispersion = Math.Max(1, ratios.DefaultIfEmpty().Average());
    }

    public double[] Gradient { get; }

    /// <summary>How many residuals count as one independent residual. A difference of losses is judged in this unit.</summary>
    public double Dispersion { get; }

    /// <summary>The standard errors, in steps, of some of the figures while the others are held.</summary>
    public double[] StandardErrors(IReadOnlyList<int> figures)
    {
        var scale = figures.Select(i => Math.Sqrt(information[i, i])).ToList();
        var inverse = Matrix.Build.Dense(figures.Count, figures.Count, (i, j) =>
            information[figures[i], figures[j]] / (scale[i] * scale[j])).Inverse();
        return [.. scale.Select((unit, i) => Math.Sqrt(Dispersion * inverse[i, i]) / unit)];
    }

    /// <summary>The step s within bounds with the least gᵀs + ½ sᵀHs, found one coordinate at a time, and that value.</summary>
    public (double[] Step, double Change) BestStep(IReadOnlyList<(double Least, double Most)> bounds)
    {
        const int Sweeps = 400;
        var step = new double[Gradient.Length];
        var gradient = Gradient.ToArray();
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            for (var i = 0; i < step.Length; i++)
            {
                var change = Math.Clamp(step[i] - gradient[i] / information[i, i], bounds[i].Least, bounds[i].Most) - step[i];
                step[i] += change;
                for (var j = 0; j < step.Length; j++)
                {
                    gradient[j] += information[j, i] * change;
                }
            }
        }

        return (step, step.Select((length, i) => length * (Gradient[i] + gradient[i]) / 2).Sum());
    }
}
