using EmbeddedObserver.Codegen.Kalman.Equations;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Model;

/// <summary>The first prediction, and from when on the estimate is valid.</summary>
internal sealed class StartModel(KalmanSpec spec, MotionPattern pattern, RealType real)
{
    /// <summary>
    /// Without x0_std, a measured state starts so many of its sensor's deviations wide. More would leave a gap too few digits
    /// beside the fleet's unknown position.
    /// </summary>
    private const double MeasuredWidth = 1e4;
    private const double OtherWidth = 200;
    private const double WidestAngle = 2;

    public bool HasState => spec.X0 is not null || spec.X0Std is not null;

    /// <summary>Whether the start's deviations are the filter's own guess.</summary>
    public bool IsWide => spec.X0Std is null;

    public bool NeedsConvergence => !HasState;

    public PerAgent Stds { get; } = spec.X0Std ?? PerAgent.Shared(WideStds(spec, pattern));

    public IReadOnlyList<string> ConvergedVariances => [.. Stds.Of(1).Select(std => Variance(std / 2))];

    public IReadOnlyList<string>? ValidVariances => spec.MaxStd?.Select(Variance).ToList();

    private static double[] WideStds(KalmanSpec spec, MotionPattern pattern)
    {
        var time = Math.Max(spec.SampleTime, 1);
        var perTime = pattern.IsDiscrete ? time / spec.SampleTime : time;
        var scales = pattern.States.Select(i => SensorScale(spec, i)).ToArray();
        var isMeasured = scales.Select(scale => scale > 0).ToArray();

        // A state that no sensor measures takes its scale from those that it drives, as a speed does from a position.
        foreach (var _ in pattern.States)
        {
            foreach (var j in pattern.States.Where(j => scales[j] == 0))
            {
                scales[j] = pattern.States.Where(i => !pattern.StateSlopes[i][j].IsZero)
                    .Select(i => scales[i] / (SizeOf(spec, pattern.StateSlopes[i][j]) * perTime)).DefaultIfEmpty().Max();
            }
        }

        return
        [
            .. from i in pattern.States
               let width = isMeasured[i] && spec.X0 is null ? MeasuredWidth : OtherWidth
               let wander = Math.Sqrt(spec.Dynamics.ProcessNoise[i, i] * perTime)
               let std = Math.Max(width * (scales[i] > 0 ? scales[i] : 1), OtherWidth / 2 * wander)
               select spec.Dynamics.IsAngle[i] ? WidestAngle : std,
        ];
    }

    /// <summary>What the noisiest sensor of a state leaves of it; relative sensors count only where there is no other.</summary>
    private static double SensorScale(KalmanSpec spec, int state)
    {
        double Largest(bool isRelative) => (
            from sensor in spec.Sensors
            where sensor.IsRelative == isRelative
            from output in sensor.Outputs
            let slope = output.Formula.Derivative(new Variable(VariableKind.State, state))
            where !slope.IsZero
            select output.Std / SizeOf(spec, slope)).DefaultIfEmpty().Max();
        return Largest(isRelative: false) > 0 ? Largest(isRelative: false) : Largest(isRelative: true);
    }

    /// <summary>A slope's size with the first agent's parameters; 1 for one that depends on the state.</summary>
    private static double SizeOf(KalmanSpec spec, Formula slope)
    {
        var known =
            slope.Substitute(variable => variable.IsParameter ? Formula.Number(spec.Parameters.Of(1)[variable.Index]) : null);
        return known.IsNumber && double.IsNormal(known.Value) ? Math.Abs(known.Value) : 1;
    }

    private string Variance(double std) => real.Literal(Math.Min(std * std, real.LargestSquare));
}
