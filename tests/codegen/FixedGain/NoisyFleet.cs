using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace EmbeddedObserver.Codegen.Tests.FixedGain;

/// <summary>Generated observers on a plant with the noises that the spec's weights describe. The agent has one output.</summary>
internal sealed class NoisyFleet(FixedGainDesign design)
{
    private readonly CompiledDesign compiled = CompiledDesign.Compile(design);

    /// <summary>The mean square of x̂ − x per agent and state, over 1,500 settling times.</summary>
    public double[][] Variances(double loss)
    {
        var (spec, random) = (design.Spec, new Random(1));
        var (agents, n, h, weights) = (spec.Graph.Agents, design.Sampled.F.RowCount, spec.SampleTime, spec.Weights);
        var observers = Enumerable.Range(1, agents).Select(compiled.CreateObserver).ToArray();
        var around = Enumerable.Range(1, agents)
            .Select(agent => spec.Graph.Neighbours(agent).Select(other => other - 1).ToArray()).ToArray();

        var information = weights.Q1[0, 0] * Matrices.Identity(agents)
            + (spec.RelativeSensing ? 0 : weights.Q2[0, 0]) * LaplacianSpectrum.Laplacian(spec.Graph);
        var sensorNoise = Flat.Of((h * information).Inverse().Cholesky().Factor);
        var edgeNoise = spec.RelativeSensing ? 1 / Math.Sqrt(h * weights.Q2[0, 0]) : double.NaN;
        var disturbance = Exponential.Gramian(spec.Agent.A, spec.Agent.Bd.Congruence(weights.R.Inverse()), h).Cholesky().Factor;
        var (plant, c) = (Flat.Of(Exponential.Of(h * spec.Agent.A).Append(disturbance)), Flat.Of(spec.Agent.C));

        // A state is followed by room for its disturbance; a message is x̄, e and z.
        var (states, squares, z) = (Table(2 * n), Table(n), Array.ConvertAll(around, slots => new double[slots.Length]));
        var sent = Enumerable.Range(0, spec.DelaySteps + 1)
            .Select(_ => Array.ConvertAll(around, slots => Missing(n + 1 + slots.Length))).ToArray();
        var (white, y, estimate) = (new double[agents], new double[agents], new double[n]);
        var inbox = Array.ConvertAll(around, slots => Missing(slots.Length * (n + 2)));
        var (settling, u) = ((int)(design.Certificate.SettlingTime / h), new double[spec.Agent.Inputs.Count]);
        var steps = 1500 * settling;
        for (var k = 0; k < 5 * settling + steps; k++)
        {
            var (now, due) = (sent[k % sent.Length], sent[(k + 1) % sent.Length]);
            Draw(white);
            Flat.Multiply(sensorNoise, white, y, agents, agents, 1);
            for (var i = 0; i < agents; i++)
            {
                // The later of two agents measures their edge.
                for (var slot = 0; slot < z[i].Length; slot++)
                {
                    var j = around[i][slot];
                    z[i][slot] = j < i && spec.RelativeSensing
                        ? Output(i) - Output(j) + Normal.Sample(random, 0, edgeNoise)
                        : double.NaN;
                }

                observers[i].Measure([y[i] + Output(i)], z[i], now[i].AsSpan(0, n), now[i].AsSpan(n, 1));
                z[i].CopyTo(now[i], n + 1);
            }

            for (var i = 0; i < agents; i++)
            {
                Array.Fill(inbox[i], double.NaN);
                for (var slot = 0; slot < z[i].Length; slot++)
                {
                    if (around[i][slot] is var j && random.NextDouble() >= loss)
                    {
                        Array.Copy(due[j], 0, inbox[i], slot * (n + 2), n + 1);
                        inbox[i][slot * (n + 2) + n + 1] = due[j][n + 1 + Array.IndexOf(around[j], i)];
                    }
                }

                observers[i].Correct(inbox[i], estimate);
                observers[i].Predict(u);
                for (var s = 0; s < n && k >= 5 * settling; s++)
                {
                    squares[i][s] += (estimate[s] - states[i][s]) * (estimate[s] - states[i][s]) / steps;
                }

                Draw(states[i].AsSpan(n));
                Flat.Multiply(plant, states[i], estimate, n, 2 * n, 1);
                estimate.CopyTo(states[i], 0);
            }
        }

        return squares;

        double Output(int agent) => Flat.Dot(c, states[agent]);

        double[][] Table(int width) => Array.ConvertAll(observers, _ => new double[width]);

        void Draw(Span<double> values)
        {
            foreach (ref var value in values)
            {
                value = Normal.Sample(random, 0, 1);
            }
        }
    }

    private static double[] Missing(int count) => [.. Enumerable.Repeat(double.NaN, count)];
}
