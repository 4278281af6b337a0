using System.Runtime.CompilerServices;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>The error covariance P of a window's Kalman filter, as it goes from step to step.</summary>
internal sealed class WindowCovariance(WindowModel model)
{
    private readonly int size = model.Size;
    private readonly double[] scratch = new double[model.Size * model.Size];
    private readonly double[] gain = new double[model.Size];

    /// <summary>Column-major; it starts at zero.</summary>
    public double[] Values { get; } = new double[model.Size * model.Size];

    /// <summary>Ph/√s of the last update.</summary>
    public ReadOnlySpan<double> ScaledGain => gain;

    /// <summary>P −= Ph hᵀP / s, with s = hᵀPh + r. Returns √s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Update(Measurement measurement)
    {
        measurement.Of.Apply(Values, gain);
        var spread = Math.Sqrt(Math.Max(measurement.Of.Dot(gain), 0) + measurement.Variance);
        for (var i = 0; i < size; i++)
        {
            gain[i] /= spread;
        }

        for (var j = 0; j < size; j++)
        {
            Flat.AddScaled(Values.AsSpan(j * size, size), -gain[j], gain);
        }

        return spread;
    }

    /// <summary>P = F P Fᵀ + W.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict()
    {
        model.MultiplyByTransposedF(Values, scratch);
        for (var j = 0; j < size; j++)
        {
            for (var i = 0; i < j; i++)
            {
                (scratch[i + j * size], scratch[j + i * size]) = (scratch[j + i * size], scratch[i + j * size]);
            }
        }

        model.MultiplyByTransposedF(scratch, Values);
        Flat.Symmetrise(Values, size);
        var n = model.AgentStates;
        for (var member = 0; member < model.Members.Count; member++)
        {
            var noise = Flat.Of(model.Members[member].W);
            for (var j = 0; j < n; j++)
            {
                Flat.AddScaled(Values.AsSpan(member * n + (member * n + j) * size, n), 1, noise.AsSpan(j * n, n));
            }
        }
    }

    /// <summary>cᵀPc.</summary>
    public double VarianceOf(Combination combination)
    {
        var variance = 0.0;
        foreach (var (state, factor) in combination.Terms)
        {
            variance += factor * combination.Dot(Values.AsSpan(state * size, size));
        }

        return Math.Max(variance, 0);
    }
}
