using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Baselines;

/// <summary>
/// The covariance recursion of a Kalman filter whose rows come and go. Once it has settled it does no more work, until another
/// set of rows is present.
/// </summary>
internal sealed class KalmanGain
{
    private const double Settled = 1e-13;

    private readonly KalmanModel model;
    private readonly Sensing sensing;
    private readonly int size;
    private readonly double[] predicted, filtered, product, gain, root, variances;
    private readonly int[] rows;
    private int count;
    private bool isSettled;

    public KalmanGain(KalmanModel model, Sensing sensing)
    {
        (this.model, this.sensing, size) = (model, sensing, sensing.Agents * model.States);
        var most = sensing.Rows.Length;
        (predicted, filtered, product) = (new double[size * size], new double[size * size], new double[size * size]);
        (gain, root, variances, rows) = (new double[size * most], new double[most * most], new double[most], new int[most]);
        for (var agent = 0; agent < sensing.Agents; agent++)
        {
            Restart(agent);
        }
    }

    /// <summary>The gain's columns, one for each row that is present.</summary>
    public double[] Columns => gain;

    /// <summary>The variance of a present row's innovation in this step.</summary>
    public double Variance(int row) => variances[row];

    /// <summary>Forgets what was known of one agent.</summary>
    public void Restart(int agent)
    {
        var n = model.States;
        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < size; i++)
            {
                var entry = i / n == agent ? model.StartCovariance[i % n + j * n] : 0;
                predicted[i + (agent * n + j) * size] = predicted[agent * n + j + i * size] = entry;
            }
        }

        isSettled = false;
    }

    /// <summary>
    /// Forms this step's gain and the next step's covariance. False when the covariance has outgrown the arithmetic.
    /// </summary>
    public bool Step(ReadOnlySpan<int> present)
    {
        if (isSettled && present.SequenceEqual(rows.AsSpan(0, count)))
        {
            return true;
        }

        present.CopyTo(rows);
        count = present.Length;
        if (!Correct())
        {
            return false;
        }

        Predict();
        return true;
    }

    private Span<double> Column(double[] matrix, int column) => matrix.AsSpan(column * size, size);

    private bool Correct()
    {
        // B = P Hᵀ and S = H B + V = R Rᵀ
        Array.Clear(gain);
        for (var j = 0; j < count; j++)
        {
            foreach (var (state, factor) in sensing.Terms[rows[j]])
            {
                Flat.AddScaled(Column(gain, j), factor, Column(predicted, state));
            }

            for (var i = j; i < count; i++)
            {
                root[i + j * count] = sensing.Apply(rows[i], Column(gain, j)) + sensing.Noise[rows[i] + rows[j] * rows.Length];
            }

            variances[rows[j]] = root[j + j * count];
        }

        if (!Triangular.Cholesky(root, count))
        {
            return false;
        }

        // U = B R⁻ᵀ and P ← P − U Uᵀ
        predicted.CopyTo(filtered, 0);
        for (var j = 0; j < count; j++)
        {
            Substitute(j, 0, j);
            for (var i = 0; i < size; i++)
            {
                Flat.AddScaled(Column(filtered, i), -gain[i + j * size], Column(gain, j));
            }
        }

        // K = U R⁻¹
        for (var j = count - 1; j >= 0; j--)
        {
            Substitute(j, j + 1, count);
        }

        return true;
    }

    private void Substitute(int j, int from, int to)
    {
        var column = Column(gain, j);
        for (var k = from; k < to; k++)
        {
            Flat.AddScaled(column, -root[Math.Max(j, k) + Math.Min(j, k) * count], Column(gain, k));
        }

        foreach (ref var entry in column)
        {
            entry /= root[j + j * count];
        }
    }

    /// <summary>P ← (I ⊗ F) P (I ⊗ F)ᵀ + I ⊗ W.</summary>
    private void Predict()
    {
        var n = model.States;
        for (var start = 0; start < size * size; start += n * size)
        {
            Flat.MultiplyByTranspose(filtered.AsSpan(start, n * size), model.F, product.AsSpan(start, n * size), size, n, n);
        }

        Flat.Multiply(model.F, product, filtered, n, n, size * sensing.Agents);
        for (var j = 0; j < size; j++)
        {
            Flat.AddScaled(Column(filtered, j).Slice(j - j % n, n), 1, model.W.AsSpan(j % n * n, n));
        }

        Flat.Symmetrise(filtered, size);
        isSettled = true;
        for (var index = 0; isSettled && index < filtered.Length; index++)
        {
            var scale = Math.Sqrt(filtered[index % size * (size + 1)] * filtered[index / size * (size + 1)]);
            isSettled = Math.Abs(filtered[index] - predicted[index]) <= Settled * scale;
        }

        filtered.CopyTo(predicted, 0);
    }
}
