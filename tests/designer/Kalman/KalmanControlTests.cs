using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using static EmbeddedObserver.Designer.Tests.Kalman.KalmanSpecs;

namespace EmbeddedObserver.Designer.Tests.Kalman;

public class KalmanControlTests
{
    private const string Controller = "[controller]\nQ1 = [0.05, 0.2, 0]\nQ2 = [1, 1, 0]\nspacing = [-20, 0, 0]\n";

    [Theory]
    [InlineData("tuned")]
    [InlineData("top-down")]
    public void Like_agents_get_the_gains_of_a_fixed_gain_design_without_delay(string method)
    {
        var text = $"{Platoon}{Controller}method = \"{method}\"\n";
        var fixedGain = DesignFile.Parse(Edited(text, "kalman => tuned", "steps = 1 => steps = 0"), "spec.toml").Controller!;
        var controller = KalmanDesign.Of(Read(text)).Controller!;

        Assert.Equal(0, (fixedGain.Sampled.KAbsolute - controller.Gains.KAbsolute).Norm(), 1e-5);
        Assert.Equal(0, (fixedGain.Sampled.KRelative - controller.Gains.KRelative).Norm(), 1e-5);
        Assert.Equal(StabilityScope.EverySubgraph, controller.Certificate.Stable);
    }

    [Fact]
    public void Unlike_agents_decay_at_the_certified_rate()
    {
        var design = KalmanDesign.Of(Read(Trucks + Controller));
        var certificate = design.Controller!.Certificate;

        Assert.Equal((StabilityScope.ThisFleet, 12), (certificate.Stable, certificate.UnheardCommands));
        Assert.Equal(Math.Log(certificate.SpectralRadius), Growth(design, unheard: 0, steps: 10000), 1e-4);
    }

    [Theory]
    [InlineData(1, "0.1", true)]
    [InlineData(20, "0.001", false)]
    public void The_gain_of_unheard_commands_is_below_one_only_for_a_loop_that_they_leave_stable(
        int delay, string r, bool isStable)
    {
        var design = KalmanDesign.Of(Read($"{Platoon}{Controller}R = {r}\n", $"steps = 1 => steps = {delay}"));

        Assert.Equal(isStable, design.Controller!.Certificate.UnheardCommandGain < 1);
        Assert.Equal(isStable, Growth(design, delay, steps: 600) < 0);
    }

    [Fact]
    public void Agents_too_unlike_for_one_set_of_gains_are_refused()
    {
        var spec =
            Read(Trucks + Controller, "(demand - acceleration) / lag => (lag * demand - acceleration) / 0.5", "0.4, => -0.4,");
        Assert.Contains("unlike agents is unstable", Assert.Throws<DesignException>(() => KalmanDesign.Of(spec)).Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("(demand - => (demand - speed^2 -", "linear")]
    [InlineData("\"line\" => \"open\"", "needs a fixed graph")]
    [InlineData("\"all\" => 0", "reach must be at least 1")]
    public void A_controller_that_cannot_work_is_refused(string edit, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => Read(Trucks + Controller, edit)).Message, StringComparison.Ordinal);

    /// <summary>
    /// Simulates the fleet without noise, each node moving its neighbours by the last command heard; ln of the growth a step.
    /// </summary>
    private static double Growth(KalmanDesign design, int unheard, int steps)
    {
        var (spec, gains) = (design.Spec, design.Controller!.Gains);
        var agents = Enumerable.Range(0, spec.Graph.Agents).ToArray();
        var models = Array.ConvertAll(agents, agent => new LinearModel(spec, spec.Parameters.Of(agent + 1)));
        List<Matrix[]> states = [Array.ConvertAll(agents, agent => Matrix.Build.Dense(3, 1, Math.Sin(agent * agent + 1)))];
        var commands = new List<Matrix[]>();
        for (var k = 0; k < steps; k++)
        {
            var heard = Math.Max(k - unheard, 0);
            var judged =
                Array.ConvertAll(agents, agent => Enumerable.Range(heard, k - heard).Aggregate(states[heard][agent], (x, _) =>
                models[agent].F * x + models[agent].G! * (heard > 0 ? commands[heard - 1][agent] : Matrices.Zeros(1, 1))));
            var now = states[k];
            commands.Add(Array.ConvertAll(agents, agent => spec.Graph.Neighbours(agent + 1)
                .Aggregate(gains.KAbsolute * now[agent], (u, other) => u + gains.KRelative * (now[agent] - judged[other - 1]))));
            states.Add(Array.ConvertAll(agents, agent => models[agent].F * now[agent] + models[agent].G! * commands[k][agent]));
        }

        double Size(int step) => states[step].Sum(state => state.L1Norm());
        return Math.Log(Size(steps) / Size(steps / 2)) / (steps / 2);
    }
}
