using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Observers.Kalman.Sensors;
using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Tests.Observers.Kalman;

public sealed class KalmanScenarioTests
{
    [Theory]
    [InlineData("[[sensor]]\nname = 'gnns'", 3, "did you mean \"gnss\"?")]
    [InlineData("[[sensor]]\nname = 'gnss'\nrange = 5", 4, "sees no other agent")]
    [InlineData("[[sensor]]\nname = 'radar'\nfield_of_view = 90", 4, "90° is 1.570796")]
    [InlineData("[[sensor]]\nname = 'radar'\nstd = [1, 2, 3]", 4, "has 3 values, but needs 2")]
    [InlineData("[[sensor]]\nname = 'gnss'\nrate = 1e6", 4, "to 2000")]
    [InlineData("[sensors]\nsensor_std = 1", 3, "takes [[sensor]] tables")]
    [InlineData("[[fault]]\nkind = 'outage'", 2, "name one or more of gnss, wheels, radar, input")]
    [InlineData("[[fault]]\nkind = 'outage'\nsensor = 'radar'\noutputs = 'rnage'", 5, "did you mean \"range\"?")]
    [InlineData("[[fault]]\nkind = 'cut-in'\nagents = 2", 3, "needs a plant of the kind vehicles")]
    [InlineData("[[fault]]\nkind = 'kill'\nagents = '2-50'", 4, "names agent 50, but the design has only 6")]
    [InlineData("[[fault]]\nkind = 'kill'\nagents = '4-2'", 4, "rising ranges")]
    [InlineData("join = [{ agents = 6, at = 5 }]\nleave = [{ agents = 6, at = 4 }]", 3, "must be after agent 6 joins")]
    [InlineData("join = [{ agents = 6, at = 5 }, { agents = 6, at = 6 }]", 2, "joins once")]
    [InlineData("plant.kind = 'vehicles'\njoin = [{ agents = '5-6', at = 5, behind = 5 }]", 3, "not on the road by then")]
    [InlineData("plant.inputs = ['sin(t)', 'spead']", 2, "did you mean speed?")]
    [InlineData("plant.inputs = ['sin(t)']", 2, "needs a formula for each of demand, yaw_rate")]
    [InlineData("[plant]\nkind = 'vehicles'\nbend_length = 100", 2, "curve_radius is missing")]
    public void A_mistake_is_named_with_its_line(string text, int line, string cause)
    {
        var message = Assert.Throws<InputException>(() => KalmanBench.Planar.Read($"duration = 10\n{text}")).Message;

        Assert.StartsWith($"test.toml:{line}: ", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[[sensor]]\nname = 'y'", "fixed gains take [sensors]")]
    [InlineData("leave = [{ agents = 2, at = 1 }]", "topology = \"open\"")]
    [InlineData("plant.kind = 'vehicles'\nfault = [{ kind = 'cut-in', agents = 2 }]", "needs a Kalman design")]
    [InlineData("expect = [{ kind = 'error', state = 'speed', nees = 1 }]", "fixed gains give no covariance")]
    [InlineData("plant = { kind = 'vehicles', curve_radius = 100 }", "all along the road")]
    public void Fixed_gains_refuse_what_only_the_kalman_observer_has(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => Bench.Platoon.Read($"duration = 10\n{text}")).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_scenario_for_fixed_gains_works_on_the_same_spec_with_the_kalman_observer()
    {
        var spec = Regex.Replace(File.ReadAllText(Checkout.Example("platoon.toml")), "(?m)^method.*$", "method = 'kalman'");

        var gaps = new KalmanBench(spec).Samples(
            "duration = 0.2\nplant.kind = 'vehicles'\nleader.speed = 10\nsensors.relative_std = 0\n" +
            "fault = [{ kind = 'bias', sensor = 'both', outputs = 'position', size = 1, from = 0.1 }]", "z");

        // Each car is 4.5 m long and keeps 4 m + 1.2 s.
        Assert.Equal([-20.5, -19.5], gaps.Where(gap => gap.Header.Agent == 2).Select(gap => Math.Round(gap.Values[0], 6)));
    }

    [Fact]
    public void A_stored_scenario_with_every_key_for_kalman_designs_still_opens()
    {
        var scenario = KalmanBench.Planar.Read(File.ReadAllText(Checkout.PathOf("tests/hil/Fixtures/scenario-1-kalman.toml")));

        Assert.Equal([1, 2, 3, 5], ((NamedSensors)scenario.Sensors).Tables[0].Agents.Order());
        Assert.Equal(new Membership(new StepWindow(200, 600), Behind: 2), scenario.Members[5]);
        Assert.Equal(new StepWindow(0, 100), scenario.Members[2].Steps);
        Assert.Equal(
            ["radar range bias", "gnss and input outage", "stranger ahead"], scenario.Faults.Select(fault => fault.Label));
        Assert.Equal(
            ["RMS (x, y) error ≤ 1.1 × centralized", "NEES of (x, y) ≤ 1.5", "NEES of (x, y) ≥ 0.5"],
            scenario.Expectations.Select(expectation => expectation.Name));
    }
}
