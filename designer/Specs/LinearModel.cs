using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>
/// The matrices of one agent whose dynamics are linear: f = Ax + Bu + c, and over one step x[k+1] = Fx + Gu + drift + w, exactly.
/// </summary>
internal sealed class LinearModel
{
    /// <param name="spec">
    /// Its dynamics are linearised at <paramref name="state"/>, or else at zero, where they are not linear.
    /// </param>
    /// <param name="parameters">The agent's own.</param>
    /// <param name="state">Matters only to a model that is not linear.</param>
    public LinearModel(KalmanSpec spec, double[] parameters, double[]? state = null)
    {
        var (dynamics, n, p) = (spec.Dynamics, spec.States.Count, spec.Inputs.Count);
        var at = new FormulaArguments { State = state ?? new double[n], Input = new double[p], Parameters = parameters };
        A = Slopes(dynamics.Formulas, VariableKind.State, n, at);
        B = p == 0 ? null : Slopes(dynamics.Formulas, VariableKind.Input, p, at);
        var value = Matrix.Build.DenseOfColumnArrays(new FormulaEvaluator(dynamics.Formulas).Evaluate(at));
        var constant = value - A * Matrix.Build.DenseOfColumnArrays(at.State.ToArray());
        var inputNoise = dynamics.InputStd.Select(std => std * std).ToArray();
        Noise = B is null
            ? dynamics.ProcessNoise
            : dynamics.ProcessNoise + B.Congruence(Matrix.Build.DenseOfDiagonalArray(inputNoise));

        var hold = dynamics.IsDiscrete ? Matrices.Identity(n) : Exponential.Integral(A, spec.SampleTime);
        F = dynamics.IsDiscrete ? A : Exponential.Of(A * spec.SampleTime);
        G = B is null ? null : hold * B;
        Drift = (hold * constant).ToColumnMajorArray();
        W = dynamics.IsDiscrete ? Noise : Exponential.Gramian(A, Noise, spec.SampleTime);
    }

    public Matrix A { get; }

    /// <summary>Null without inputs.</summary>
    public Matrix? B { get; }

    /// <summary>The process noise with the inputs' noise in it; an intensity, unless the model is discrete.</summary>
    public Matrix Noise { get; }

    public Matrix F { get; }

    /// <summary>Null without inputs.</summary>
    public Matrix? G { get; }

    /// <summary>What the constant c adds in one step.</summary>
    public double[] Drift { get; }

    /// <summary>The covariance of one step's noise.</summary>
    public Matrix W { get; }

    /// <summary>The Jacobian's value at a point.</summary>
    public static Matrix Slopes(IEnumerable<Formula> formulas, VariableKind kind, int count, scoped in FormulaArguments at)
    {
        var jacobian = formulas.Jacobian(kind, count);
        var values = new FormulaEvaluator(jacobian.SelectMany(row => row)).Evaluate(at);
        return Matrix.Build.DenseOfRowMajor(jacobian.Length, count, values);
    }
}
