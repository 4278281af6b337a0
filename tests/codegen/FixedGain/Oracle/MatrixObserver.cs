using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>The step of docs/fixed-gains.md on plain matrices. It shares no code with the generator.</summary>
internal partial class MatrixObserver : IObserver
{
    private readonly MatrixStart start;
    private readonly Queue<Past> history = new();
    private readonly uint[] gatedNeighbours;
    private readonly MatrixLimits limits;
    private readonly int[] relativeOutputs;
    private OwnSensor[] sensors = [];
    private RelativeSensor[][] links = [];
    private uint pending;
    private Vector innovation;
    private Vector error;

    public MatrixObserver(FixedGainDesign design, int agent)
    {
        var model = design.Spec.Agent;
        (Design, start) = (design, new MatrixStart(model));
        Shape = new(model.A.RowCount, model.C.RowCount, model.B?.ColumnCount ?? 0, design.Spec.Graph.Neighbours(agent).Count,
            design.Spec.DelaySteps);
        limits = new MatrixLimits(design);
        relativeOutputs = [.. Outputs.Where(output => IsUsed(Gains.M, output))];
        gatedNeighbours = new uint[Shape.Neighbours];
        (X, innovation, error) = (Missing(Shape.States), Missing(Shape.Outputs), Missing(Shape.Outputs));
        Reset();
    }

    public ObserverShape Shape { get; }

    public bool HasEstimate => Unset != All;

    public uint GatedOutputs { get; private set; }

    public uint RestartedOutputs { get; private set; }

    protected FixedGainDesign Design { get; }

    protected Vector X { get; private set; }

    protected Past Then { get; private set; } = null!;

    private uint Unset { get; set; }

    private uint All => uint.MaxValue >> (32 - Shape.Outputs);

    private SampledDesign Gains => Design.Sampled;

    public double Innovation(int output) => innovation[output];

    public uint GatedNeighbourOutputs(int slot) => gatedNeighbours[slot];

    public void Reset()
    {
        links = [.. gatedNeighbours.Select(
            _ => limits.Claims.Outputs.Select(claim => new RelativeSensor(claim.LongestRelativePeriodSteps)).ToArray())];
        history.Clear();
        while (history.Count < Shape.DelaySteps)
        {
            history.Enqueue(new Past(Missing(Shape.States), Missing(Shape.Outputs), Missing(Shape.Outputs),
                Missing(Shape.Neighbours * Shape.Outputs)));
        }

        Forget();
        if (Design.Spec.Agent.X0 is { } x0)
        {
            (X, Unset, pending) = (Vector.Build.DenseOfEnumerable(x0), 0, 0);
            (Status, StatusOutputs) = (EstimateStatus.Valid, 0);
        }
    }

    public void Measure(ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> prediction, Span<double> outputError)
    {
        (RestartedOutputs, GatedOutputs) = (0, 0);
        var sample = Present(y);
        if (!HasEstimate && sample.All(double.IsFinite))
        {
            Started(start.FromAll(sample), All);
        }

        foreach (var output in Outputs)
        {
            var distance = sample[output] - (Design.Spec.Agent.C.Row(output) * X);
            if (Has(pending, output))
            {
                SetOutputs(sample, 1u << output);
            }
            else if (sensors[output] is { IsOverdue: true, IsConfirmed: false }
                && double.IsFinite(distance) && !limits.IsNear(output, distance))
            {
                Restart(output, sample[output]);
            }
        }

        var predicted = Design.Spec.Agent.C * X;
        innovation = Present((sample - predicted).AsArray());
        error = innovation.Clone();
        for (var output = 0; output < Shape.Outputs; output++)
        {
            error[output] = GatedError(output, sample[output], error[output]);
            predicted[output] = (Unset >> output & 1) == 0 ? predicted[output] : double.NaN;
        }

        var known = start.Known(X, Unset);
        history.Enqueue(new Past(known, error, predicted, Present(z)));
        known.AsArray().CopyTo(prediction);
        error.AsArray().CopyTo(outputError);
    }

    public void Correct(ReadOnlySpan<double> neighbours, Span<double> estimate)
    {
        var (n, m) = (Shape.States, Shape.Outputs);
        var (differences, residuals) = (Vector.Build.Dense(m), Vector.Build.Dense(m));
        var heard = new List<Heard>();
        Then = history.Peek();
        for (var slot = 0; slot < Shape.Neighbours; slot++)
        {
            var message = Present(neighbours.Slice(slot * Shape.SlotLength, Shape.SlotLength));
            var theirs = Times(Design.Spec.Agent.C, message.SubVector(0, n));
            var z = Then.Z.SubVector(slot * m, m).MapIndexed((output, own) =>
                !IsUsed(Gains.M, output) ? double.NaN : double.IsFinite(own) ? own : -message[n + m + output]);
            var (difference, residual) = (Then.Error - message.SubVector(n, m), z - Then.Output + theirs);
            SetOutputs(z + theirs, Unset);
            heard.Add(new Heard(message.SubVector(n, m), residual));
            gatedNeighbours[slot] = 0;
            for (var output = 0; output < m; output++)
            {
                residuals[output] += GatedResidual(slot, output, residual[output], isHeard: double.IsFinite(theirs[output]));
                differences[output] += IsUsed(Gains.K, output) ? GatedDifference(slot, output, difference[output]) : 0;
            }
        }

        X += (Gains.L * OrZero(error)) + (Gains.K * differences) + (Gains.M * residuals);
        if (HasEstimate)
        {
            Monitor(heard);
        }

        history.Dequeue();
        X.AsArray().CopyTo(estimate);
    }

    public virtual void Predict(ReadOnlySpan<double> u)
    {
        if (HasEstimate && X * X > 1e200)
        {
            Forget();
        }

        X = Shape.Inputs > 0 ? (Gains.F * X) + (Gains.G * OrZero(Present(u))) : Gains.F * X;
    }

    protected static Vector Missing(int count) => Vector.Build.Dense(count, double.NaN);

    protected static Vector Present(ReadOnlySpan<double> values) =>
        Vector.Build.Dense(values.ToArray()).Map(value => Math.Abs(value) <= 1e150 ? value : double.NaN);

    protected static Vector OrZero(Vector values) => values.Map(value => double.IsNaN(value) ? 0 : value);

    /// <summary>A product in which a missing value does no harm where its coefficient is zero.</summary>
    protected static Vector Times(Matrix matrix, Vector vector) =>
        vector.All(double.IsFinite) ? matrix * vector : Vector.Build.Dense(matrix.RowCount, row =>
            vector.Select((value, column) => matrix[row, column] == 0 ? 0 : matrix[row, column] * value).Sum());

    protected static bool IsUsed(Matrix gain, int column) => gain.Column(column).Any(entry => entry != 0);

    private static bool Has(uint mask, int output) => (mask >> output & 1) != 0;

    private double GatedError(int output, double sample, double ownError)
    {
        var sensor = sensors[output];
        if (sensor.Gate.Admits(ownError))
        {
            sensor.MeanError += (ownError - sensor.MeanError) / 8;
            if (!sensor.IsBiased)
            {
                sensor.LastSample = sample;
                return ownError;
            }
        }

        if (double.IsFinite(ownError))
        {
            GatedOutputs |= 1u << output;
            sensor.IsStuck = sample == sensor.LastSample;
            pending |= sensor.Gate.Reject(sensor.IsConfirmed ? limits.Hold : 10, double.PositiveInfinity) ? 1u << output : 0;
        }

        return double.NaN;
    }

    private double GatedDifference(int slot, int output, double difference)
    {
        var passes = Math.Abs(difference) <= (Design.Spec.GateSigma * Gains.ResidualStd.Difference[output] ?? double.MaxValue);
        gatedNeighbours[slot] |= passes || double.IsNaN(difference) ? 0 : 1u << output;
        return passes && (!IsUsed(Gains.M, output) || links[slot][output].AllowsDifference) ? difference : 0;
    }

    private double GatedResidual(int slot, int output, double residual, bool isHeard)
    {
        var link = links[slot][output];
        var passes = link.Gate.Admits(residual);
        if (passes && !(link.Quarantine > 0 && limits.IsImplausible(output, residual)))
        {
            var slowStd = Math.Min(Gains.ResidualStd.Relative[output] * (link.Pause + 1) / 2, limits.ApartStd(output));
            var weight = link.Use();
            link.Gate.WidenTo(link.IsScaledDown ? slowStd : 0);
            return weight * residual;
        }

        gatedNeighbours[slot] |= double.IsFinite(residual) ? 1u << output : 0;
        if (passes)
        {
            link.Quarantine--;
            return 0;
        }

        link.Pause += isHeard ? 1 : 0;
        link.Quarantine = ++link.Absence == limits.LinkOutage ? limits.Hold : link.Quarantine;
        if (double.IsFinite(residual))
        {
            var isHealthy = sensors[output].Silence < limits.Settling || sensors[output].IsConfirmed;
            link.Gate.Reject(isHealthy ? limits.Settling : 10, isHealthy ? limits.HealthyStd(output) : double.PositiveInfinity);
        }

        return 0;
    }

    private void SetOutputs(Vector values, uint wanted)
    {
        for (var output = 0; output < Shape.Outputs; output++)
        {
            if ((wanted >> output & 1) != 0 && double.IsFinite(values[output]))
            {
                Started(start.FromOne(OrZero(X), output, values[output]), 1u << output);
            }
        }
    }

    private void Started(Vector state, uint outputs)
    {
        (X, Unset, pending, RestartedOutputs) = (state, Unset & ~outputs, pending & ~outputs, RestartedOutputs | outputs);
        foreach (var output in Outputs.Where(output => Has(outputs, output)))
        {
            sensors[output].ForgetBias();
        }
    }

    private void Forget()
    {
        (X, Unset, pending) = (Missing(Shape.States), All, All);
        (Status, StatusOutputs, blind) = (EstimateStatus.NotStarted, All, 0);
        sensors = [.. Outputs.Select(output => new OwnSensor(Design, limits, output))];
        foreach (var (output, link) in links.SelectMany(link => link.Index()))
        {
            link.Gate = new MatrixGate(Design, Gains.ResidualStd.Relative[output], limits.ApartStd(output));
            link.Confirms = false;
        }

        foreach (var vector in history.SelectMany(past => new[] { past.X, past.Error, past.Output }))
        {
            Missing(vector.Count).CopyTo(vector);
        }
    }

    protected sealed record Past(Vector X, Vector Error, Vector Output, Vector Z);
}
