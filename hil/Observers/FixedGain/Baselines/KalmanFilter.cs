using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Baselines;

/// <summary>
/// The time-varying Kalman filter of one agent or of a whole fleet. It starts as the observers do: at <c>agent.x0</c>, or else
/// at C⁺y of an agent's first sample, its own or a relative one, before which that agent has no estimate.
/// </summary>
internal sealed class KalmanFilter
{
    private readonly KalmanModel model;
    private readonly Sensing sensing;
    private readonly KalmanGain gain;
    private readonly double[] state, innovations, next;
    private readonly int[] present;

    /// <summary>Per agent, a bit for each output that has set its state.</summary>
    private readonly uint[] started;

    public KalmanFilter(KalmanModel model, Sensing sensing)
    {
        (this.model, this.sensing, gain) = (model, sensing, new KalmanGain(model, sensing));
        (state, next) = (new double[sensing.Agents * model.States], new double[model.States]);
        (innovations, present, started) =
            (new double[sensing.Rows.Length], new int[sensing.Rows.Length], new uint[sensing.Agents]);
        Reset();
    }

    public void Reset()
    {
        Forget();
        if (model.Spec.Agent.X0 is { } x0)
        {
            Array.Fill(started, uint.MaxValue);
            for (var index = 0; index < state.Length; index++)
            {
                state[index] = x0[index % model.States];
            }
        }
    }

    /// <summary>A row's last innovation in its predicted standard deviations; NaN when the row was missing.</summary>
    public double NormalisedInnovation(int row) => innovations[row] / Math.Sqrt(gain.Variance(row));

    /// <param name="samples">One per row of the sensing; a value that is not finite is missing.</param>
    /// <param name="predictions">Receives x̄, agent by agent.</param>
    /// <param name="estimates">Receives x̂.</param>
    public void Correct(ReadOnlySpan<double> samples, Span<double> predictions, Span<double> estimates)
    {
        Start(samples);
        Export(predictions);
        var count = 0;
        for (var row = 0; row < samples.Length; row++)
        {
            var (_, agent, other) = sensing.Rows[row];
            var isUsable = double.IsFinite(samples[row]) &&
                (other is not { } j || (HasStarted(agent, row) && HasStarted(j, row)));
            innovations[row] = isUsable ? samples[row] - sensing.Apply(row, state) : double.NaN;
            present[count] = row;
            count += isUsable ? 1 : 0;
        }

        if (gain.Step(present.AsSpan(0, count)))
        {
            AddProduct(state, gain.Columns, present.AsSpan(0, count));
        }
        else
        {
            Forget();
        }

        Export(estimates);
    }

    /// <summary>x̄ = F x̂ + G u, where a missing input counts as zero.</summary>
    public void Predict(ReadOnlySpan<double> inputs)
    {
        var (n, p, f, g) = (model.States, inputs.Length / started.Length, model.F, model.G);
        for (var agent = 0; agent < started.Length; agent++)
        {
            var x = state.AsSpan(agent * n, n);
            for (var i = 0; i < n; i++)
            {
                var sum = 0.0;
                for (var j = 0; j < x.Length; j++)
                {
                    sum += f[i + j * n] * x[j];
                }

                for (var j = 0; j < p; j++)
                {
                    sum += double.IsFinite(inputs[agent * p + j]) ? g[i + j * n] * inputs[agent * p + j] : 0;
                }

                next[i] = sum;
            }

            next.CopyTo(x);
        }
    }

    private bool HasStarted(int agent, int row) => (started[agent] >> sensing.Rows[row].Output & 1) == 1;

    private void AddProduct(Span<double> x, double[] columns, ReadOnlySpan<int> rows)
    {
        for (var j = 0; j < rows.Length; j++)
        {
            var column = columns.AsSpan(j * x.Length, x.Length);
            var innovation = innovations[rows[j]];
            for (var i = 0; i < x.Length; i++)
            {
                x[i] += innovation * column[i];
            }
        }
    }

    private void Forget()
    {
        Array.Clear(started);
        Array.Fill(innovations, double.NaN);
        for (var agent = 0; agent < started.Length; agent++)
        {
            gain.Restart(agent);
        }
    }

    private void Start(ReadOnlySpan<double> samples)
    {
        var m = model.Outputs;
        for (var agent = 0; agent < started.Length; agent++)
        {
            var fresh = 0u;
            for (var output = 0; output < m; output++)
            {
                fresh |= double.IsFinite(samples[agent * m + output]) ? 1u << output & ~started[agent] : 0;
            }

            if (fresh != 0)
            {
                StartOutputs(agent, fresh, samples.Slice(agent * m, m));
            }
        }

        for (var row = started.Length * m; row < samples.Length; row++)
        {
            if (sensing.Rows[row] is (var output, var agent, { } other) && double.IsFinite(samples[row]) &&
                HasStarted(agent, row) != HasStarted(other, row))
            {
                StartFromNeighbour(HasStarted(agent, row) ? other : agent, output, row, samples[row]);
            }
        }
    }

    private void StartFromNeighbour(int agent, int output, int row, double sample)
    {
        var (_, one, other) = sensing.Rows[row];
        var known = sensing.Apply((agent == one ? other!.Value : one) * model.Outputs + output, state);
        Span<double> outputs = stackalloc double[model.Outputs];
        outputs[output] = agent == one ? known + sample : known - sample;
        StartOutputs(agent, 1u << output, outputs);
    }

    /// <summary>Moves an agent's state so that the outputs whose bits are set have the given values.</summary>
    private void StartOutputs(int agent, uint fresh, ReadOnlySpan<double> outputs)
    {
        var x = state.AsSpan(agent * model.States, model.States);
        if (started[agent] == 0)
        {
            x.Clear();
            gain.Restart(agent);
        }

        Span<int> rows = stackalloc int[model.Outputs];
        for (var output = 0; output < rows.Length; output++)
        {
            var row = rows[output] = agent * model.Outputs + output;
            innovations[row] = (fresh >> output & 1) == 1 ? outputs[output] - sensing.Apply(row, state) : 0;
        }

        AddProduct(x, Flat.Of(model.InverseOf(fresh)), rows);
        started[agent] |= fresh;
    }

    private void Export(Span<double> to)
    {
        state.CopyTo(to);
        for (var agent = 0; agent < started.Length; agent++)
        {
            if (started[agent] == 0)
            {
                to.Slice(agent * model.States, model.States).Fill(double.NaN);
            }
        }
    }
}
