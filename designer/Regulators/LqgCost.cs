using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Regulators;

/// <summary>The steady-state mean of xᵀQx + uᵀRu over the fleet, at the sampling instants.</summary>
internal sealed class LqgCost(SampledPlant plant, SampledModel model, Spectrum spectrum)
{
    /// <summary>The most states, with both delay lines, for which the cost is solved.</summary>
    public const int MaxSize = 300;

    /// <summary>trace PW + trace Kᵀ(R + GᵀPG)KΣ in each mode, by the separation principle.</summary>
    public double Centralized() => Modes(model.States).Sum(mode =>
    {
        var (p, k) = plant.Optimum(mode.Lambda);
        var error = k.Congruence(model.Centralized(mode.Lambda).Filtered);
        return mode.Weight * (p.Inner(model.W) + error.Inner(plant.R + plant.G.Transpose().Congruence(p)));
    });

    /// <summary>For a stable loop; null when it has more than <see cref="MaxSize"/> states.</summary>
    public double? Of(Gains observer, SampledRegulator regulator)
    {
        var size = model.Loop(observer, 0).Size + plant.Loop(regulator).Size;
        return size > MaxSize ? null : Modes(size).Sum(mode => mode.Weight * OfMode(observer, regulator, mode.Lambda));
    }

    private IReadOnlyList<Mode> Modes(int size) =>
        (spectrum.Modes.Count * Math.Pow(size + 20, 3) < 1e7 ? spectrum : spectrum.Condensed(size < 60 ? 8 : 2)).Modes;

    /// <summary>The state is the regulator's s = (x, its delay line) and the observer's e = (ε̄, its delay line).</summary>
    private double OfMode(Gains observer, SampledRegulator regulator, double lambda)
    {
        var (loop, control) = (model.Loop(observer, lambda), plant.Loop(regulator).Lifted());
        var errors = new DelayLine(loop);
        var (n, size) = (model.States, control.Size);
        var (x, predictionError) = (Matrix.Build.DenseIdentity(n, size), Matrix.Build.DenseIdentity(n, loop.Size));

        // The command has x̂ = x − ε̂ in place of x, with ε̂ = Te − Dv. What neighbours exchange has x̄ = x − ε̄.
        var exchanged = -regulator.KRelative * predictionError;
        var byState = regulator.KAbsolute * x + lambda * control.V;
        var byError = -regulator.KAbsolute * errors.T + (model.Delay == 0 ? lambda : 0) * exchanged;
        var byNoise = regulator.KAbsolute * errors.D;
        var drive = control.U * byError;
        if (model.Delay > 0)
        {
            drive.SetSubMatrix(n, 0, exchanged);
        }

        var sensors = (control.U * byNoise).Stack(errors.B).Congruence(loop.V);
        var disturbance = x.Append(predictionError).Transpose().Congruence(model.W);
        var covariance = Lyapunov.Discrete(Matrices.Blocks([control.At(lambda), drive], [null, errors.A]))
            .Solve(sensors + disturbance);
        var command = byState.Append(byError).Congruence(covariance) + byNoise.Congruence(loop.V);
        return plant.Q(lambda).Inner(covariance.SubMatrix(0, n, 0, n)) + plant.R.Inner(command);
    }
}
