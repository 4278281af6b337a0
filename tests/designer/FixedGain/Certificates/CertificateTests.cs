using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Certificates;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Certificates;

public class CertificateTests
{
    [Theory]
    [InlineData("platoon", 0)]
    [InlineData("platoon", 2)]
    [InlineData("paper-q25", 1)]
    public void The_radius_and_the_deviations_are_those_of_the_whole_network(string example, int delay)
    {
        var design = ObserverDesigner.Design(Fleets.Example(example, delay));
        var (network, certificate, c) =
            (new WholeNetwork(design.Spec, Gains.Of(design.Sampled)), design.Certificate, design.Spec.Agent.C);
        var covariance = network.Covariance()!;
        Assert.Equal(network.SpectralRadius, certificate.SpectralRadius, 1e-9);
        Assert.Equal(0.02, Math.Pow(network.SpectralRadius, certificate.SettlingTime / design.Spec.SampleTime), 1e-7);
        Assert.Equal(
            covariance.Diagonal().Select(Math.Sqrt), Enumerable.Range(1, 5).SelectMany(certificate.ErrorStd.Of),
            (a, b) => Math.Abs(a - b) < 1e-9);

        var gaps =
            (LaplacianSpectrum.Laplacian(design.Spec.Graph).KroneckerProduct(c.TransposeThisAndMultiply(c)) * covariance).Trace();
        Assert.Equal(Math.Sqrt(gaps / design.Spec.Graph.Edges.Count()), certificate.GapErrorStd[0], 1e-9);
    }

    [Fact]
    public void The_network_is_stable_at_its_delay_margin_and_not_one_step_later()
    {
        var design = ObserverDesigner.Design(Fleets.Platoon(delay: 3));
        var (margin, curves) = (design.Certificate.DelayMarginSteps, new DesignCurves(design));
        Assert.Equal(1, curves.CostAtDelay(margin)!.Value / At(margin).Covariance()!.Trace(), 1e-7);
        Assert.True(At(margin).SpectralRadius < 1 && At(margin + 1).SpectralRadius > 1);
        Assert.Null(curves.CostAtDelay(margin + 1));

        WholeNetwork At(int delay) => new(design.Spec with { DelaySteps = delay }, Gains.Of(design.Sampled));
    }

    [Theory]
    [InlineData("platoon", "Line", 1)]
    [InlineData("platoon", "Ring", 0)]
    [InlineData("paper-q25", "Line", 0)]
    public void The_exact_cost_under_loss_is_the_mean_over_every_pattern_of_lost_messages(
        string example, string topology, int delay)
    {
        var spec =
            Fleets.Example(example, delay) with { Graph = Graph.Named(Enum.Parse<Topology>(topology), 3), SampleTime = 0.1 };
        var design = ObserverDesigner.Design(spec);
        var network = new WholeNetwork(spec, Gains.Of(design.Sampled));
        Assert.Equal([0.1, 0.2, 0.5], design.Certificate.Loss.Select(loss => loss.Rate));
        Assert.All(design.Certificate.Loss, loss =>
        {
            Assert.Equal(LossMethod.Exact, loss.Method);
            Assert.Equal(1, loss.Cost!.Value / network.Covariance(loss.Rate)!.Trace(), 1e-6);
        });
    }

    [Theory]
    [InlineData("Line", 2, new[] { 0.2, 0.6, 0.2, 1 })]
    [InlineData("Ring", 3, new[] { 0.3, 0.5, 0, 0.8 })]
    public void A_loss_rate_at_which_the_mean_square_diverges_has_no_cost(string topology, int agents, double[] entries)
    {
        // Lightly damped gains on a double integrator, which are stable on every fixed graph.
        var graph = Graph.Named(Enum.Parse<Topology>(topology), agents);
        var spec = Fleets.Plant(Fleets.Rows([0, 1], [0, 0]), Fleets.Rows([1, 0], [0, 1]), Fleets.Rows([1, 0]), 1);
        spec = spec with { Graph = graph, DelaySteps = 0 };
        var gains = Gains.Uncoupled(Fleets.Rows(entries[..2]).Transpose()) with { K = Fleets.Rows(entries[2..]).Transpose() };
        var fleet = new FleetCovariance(new SampledModel(spec), gains, LaplacianSpectrum.Of(graph));
        var losses = Certifier.Certify(fleet, graph, 1, lyapunov: null).Loss;
        Assert.Equal(
            losses.Select(loss => new WholeNetwork(spec, gains).Covariance(loss.Rate) is null),
            losses.Select(loss => loss.Diverges));
        Assert.Contains(losses, loss => loss is { Diverges: true, Cost: null });
    }

    [Fact]
    public void Exact_simulated_and_estimated_loss_costs_of_longer_and_longer_lines_fall_on_one_straight_line()
    {
        var spec = Fleets.Platoon(delay: 1);
        var (model, gains) = (new SampledModel(spec), Gains.Of(ObserverDesigner.Design(spec).Sampled).Weakened(0.8));
        var (first, second, simulated, estimated) = (AtHalfLoss(20), AtHalfLoss(30), AtHalfLoss(80), AtHalfLoss(1000));
        Assert.Equal(
            [LossMethod.Exact, LossMethod.Simulated, LossMethod.Estimated], [second.Method, simulated.Method, estimated.Method]);
        Assert.InRange(simulated.StandardError!.Value, 0, 1e-3 * simulated.Cost!.Value);
        Assert.Equal(Extended(80), simulated.Cost.Value, 4 * simulated.StandardError.Value);
        Assert.Equal(1, estimated.Cost!.Value / Extended(1000), 1e-3);

        double Extended(int agents) => first.Cost!.Value + (agents - 20) * (second.Cost!.Value - first.Cost.Value) / 10;

        LossCost AtHalfLoss(int agents)
        {
            var graph = Graph.Named(Topology.Line, agents);
            return new MessageLoss(new FleetCovariance(model, gains, LaplacianSpectrum.Of(graph)), graph, 0.5)
                .Cost(spectralRadius: 0.96);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void The_platoon_stays_stable_while_any_car_has_no_position_sensor(int delay)
    {
        var design = ObserverDesigner.Design(Fleets.Platoon(delay));
        var worst =
            Enumerable.Range(1, 5).Max(blind => new WholeNetwork(design.Spec, Gains.Of(design.Sampled), blind).SpectralRadius);
        Assert.True(design.Certificate.SensorOutage!.Stable);
        Assert.Equal(worst, design.Certificate.SensorOutage.SpectralRadius, 1e-8);
    }

    [Fact]
    public void A_transient_decays_at_the_rate_of_the_slowest_pole()
    {
        var design = ObserverDesigner.Design(Fleets.Platoon(delay: 1));
        var (curves, start) =
            (new DesignCurves(design), Matrix.Build.Dense(5, 3, (agent, state) => agent == 0 && state == 0 ? 1 : 0));
        var sizes = curves.Transient(start).Take(3001).Select(errors => errors.FrobeniusNorm()).ToArray();
        Assert.Equal(design.Certificate.SpectralRadius, Math.Pow(sizes[^1] / sizes[0], 1.0 / 3000), 1e-3);
        Assert.Equal(
            design.Certificate.SpectralRadius,
            curves.Spectrum.Modes.Max(mode => curves.Poles(mode.Lambda)!.Max(pole => pole.Magnitude)), 1e-12);
    }
}
