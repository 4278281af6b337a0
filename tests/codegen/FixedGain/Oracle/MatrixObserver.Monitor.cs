using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

// The rules of docs/fixed-gains.md. They run in every step, where the generated code runs them only while something is amiss.
internal partial class MatrixObserver : IEstimateMonitor
{
    private int blind;

    public EstimateStatus Status { get; private set; }

    public uint StatusOutputs { get; private set; }

    private IEnumerable<int> Outputs => Enumerable.Range(0, Shape.Outputs);

    private void Monitor(List<Heard> heard)
    {
        var isCorrected = RestartedOutputs != 0 || error.Any(double.IsFinite) || links.Any(IsLive);
        blind = isCorrected ? 0 : blind + 1;
        foreach (var output in Outputs)
        {
            sensors[output].Watch(innovation[output], isUsed: double.IsFinite(error[output]), Has(RestartedOutputs, output));
            sensors[output].Loss = Enumerable.Range(0, links.Length).Any(slot => Carries(slot, output, heard[slot]))
                ? 0
                : sensors[output].Loss;
        }

        foreach (var output in relativeOutputs)
        {
            Consult(output, heard);
        }

        foreach (var (slot, message) in heard.Index())
        {
            foreach (var output in relativeOutputs)
            {
                RestartFromNeighbour(slot, output, message);
            }
        }

        Judge();
    }

    private bool IsLive(RelativeSensor[] link) => relativeOutputs.Any(output => link[output].Absence == 0);

    private bool Carries(int slot, int output, Heard message)
    {
        var atFullWeight = relativeOutputs.Where(other => links[slot][other] is { Absence: 0, IsScaledDown: false });
        return limits.Claims.Outputs[output].CarriedBy switch
        {
            Carrier.RelativeSensor => atFullWeight.Contains(output),
            Carrier.Neighbour => atFullWeight.Any() && limits.IsNear(output, message.Error[output]),
            _ => false,
        };
    }

    private void Consult(int output, List<Heard> heard)
    {
        var sensor = sensors[output];
        var parities = new List<double>();
        var isRefuted = false;
        var hasBiasTest = Design.Spec.GateSigma is not null && limits.Claims.Outputs[output].CarriedBy != Carrier.Nothing;
        foreach (var (slot, message) in heard.Index())
        {
            var link = links[slot][output];
            var isHealthy = limits.IsNear(output, message.Error[output]);
            var mismatch = innovation[output] - message.Residual[output];
            if (link.Absence == 0)
            {
                link.Confirms = isHealthy || sensor.IsStuck;
                parities.AddRange(isHealthy ? [mismatch - message.Error[output]] : []);
            }
            else
            {
                var isOut = sensor.IsOverdue && link.Absence > limits.LinkOutage;
                link.Confirms &= !(isOut || Has(gatedNeighbours[slot], output));
                isRefuted |= isHealthy && Has(GatedOutputs, output) && limits.IsNear(output, mismatch);
            }

            link.Confirms &= double.IsNaN(error[output]) || (hasBiasTest && sensor.HintsAtBias);
        }

        sensor.IsConfirmed = !isRefuted && links.Any(link => link[output].Confirms);
        if (hasBiasTest)
        {
            sensor.TestBias(innovation[output], parities);
        }

        if (!isRefuted && parities.Count > 0 && sensor.Silence > Shape.DelaySteps)
        {
            sensor.Gate.ForgiveFrom(0);
        }
    }

    private void RestartFromNeighbour(int slot, int output, Heard message)
    {
        var link = links[slot][output];
        var residual = message.Residual[output];
        if (sensors[output] is not { IsOverdue: true, IsConfirmed: false } || link.Quarantine == 0
            || !limits.IsImplausible(output, residual))
        {
            return;
        }

        link.Quarantine = 0;
        if (limits.IsNear(output, message.Error[output]))
        {
            Restart(output, (Design.Spec.Agent.C.Row(output) * X) + residual);
            link.Gate.SetTo(limits.ApartStd(output));
            link.Confirms = true;
            sensors[output].IsConfirmed = true;
        }
    }

    private void Restart(int output, double value)
    {
        Started(start.FromOne(X, output, value), 1u << output);
        sensors[output].Gate = OwnSensor.FirstGate(Design, output);
        if (relativeOutputs.Contains(output))
        {
            foreach (var past in history)
            {
                past.Output[output] = double.NaN;
            }

            foreach (var link in links)
            {
                link[output].Absence++;
                link[output].Quarantine = limits.Hold;
            }
        }
    }

    private void Judge()
    {
        var isBlind = blind > limits.Blind;
        foreach (var sensor in sensors)
        {
            sensor.Loss = isBlind ? 0 : sensor.Loss;
        }

        var jointLimit = Math.Max(limits.Claims.LongestJointOutageSteps ?? int.MaxValue, limits.Blind);
        var jointlyLost = Mask(output => sensors[output].Loss > jointLimit);
        (EstimateStatus Status, uint Outputs)[] causes =
        [
            (EstimateStatus.NotStarted, Mask(output => start.Known(X, Unset & (1u << output)).Exists(double.IsNaN))),
            (EstimateStatus.SensorSlow, Mask(output => sensors[output].Slow.IsRaised)),
            (EstimateStatus.Blind, isBlind ? All : 0),
            (EstimateStatus.OutputLost, Mask(output => sensors[output].Loss > limits.Loss(output))),
            (EstimateStatus.OutputLost, uint.PopCount(jointlyLost) > 1 ? jointlyLost : 0),
            (EstimateStatus.RelativeSlow,
                Mask(output => links.Any(link => link[output].Slow.IsRaised && link[output].Absence <= limits.Hold))),
            (EstimateStatus.FarFromSamples, Mask(output => sensors[output].Far.IsRaised)),
        ];
        var before = Status;
        (Status, StatusOutputs) = causes.FirstOrDefault(cause => cause.Outputs != 0, (Status: EstimateStatus.Valid, Outputs: 0u));
        foreach (var sensor in sensors)
        {
            sensor.IsOverdue |= Status != before && before is EstimateStatus.OutputLost or EstimateStatus.SensorSlow;
        }
    }

    private uint Mask(Func<int, bool> holds) => (uint)Outputs.Where(holds).Sum(output => 1L << output);

    /// <summary>What one neighbour's message gave in this step: its output errors, and the relative residuals.</summary>
    private sealed record Heard(Vector Error, Vector Residual);
}
