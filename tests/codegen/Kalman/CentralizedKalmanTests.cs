using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

public class CentralizedKalmanTests
{
    private const string Walkers = """
        agent = { states = ["x"], dynamics = ["0"], process_std = [0.1], x0 = [0], x0_std = [100] }
        sensor = [{ name = "fix", measures = ["x"], std = 0.01 }]
        network = { agents = 2, topology = "open", capacity = 1 }
        design = { sample_time = 0.1 }
        """;

    [Fact]
    public void A_newcomer_whose_first_sample_falls_between_steps_is_no_worse_off_than_alone()
    {
        var filter = CompiledKalman.Compile(new KalmanDesign(KalmanSpecReader.Parse(Walkers))).CreateCentralized();
        var state = new double[1];
        filter.Reset(0);
        for (var step = 0; step <= 4; step++)
        {
            filter.SetPresent(2, step >= 3);
            if (step == 4)
            {
                filter.AddSample(2, sensor: 0, other: 0, StepTime.FromSeconds(0.307, 0.1), [50], []);
            }

            filter.Advance();
        }

        Assert.True(filter.GetState(2, state));
        Assert.Equal(50, state[0], 1e-3);
    }
}
