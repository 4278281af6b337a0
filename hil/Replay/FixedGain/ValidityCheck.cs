using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>Tells when and why the fixed-gain observers of a replay said that their estimates were not valid.</summary>
/// <param name="design">What they run.</param>
/// <param name="fleet">The observers.</param>
/// <param name="departures">By agent from 0, the time after which it has left the log.</param>
internal sealed class ValidityCheck(FixedGainDesign design, MemoryFleet fleet, double[] departures)
{
    /// <summary>The kind of the note which says that the gains have failed on this log.</summary>
    public const string Failure = "diverged";

    /// <summary>Outputs that first come within so many steps of each other are not worth a note.</summary>
    private const int OrdinaryStart = 20;

    private readonly SortedDictionary<EstimateStatus, Finding> findings = [];
    private long estimates;
    private double start;
    private double end;

    /// <summary>Call it after the fleet has taken the step.</summary>
    public void Add(double time)
    {
        start = estimates == 0 ? time : start;
        end = time;
        for (var agent = 1; agent <= departures.Length; agent++)
        {
            var result = fleet.ResultOf(agent);
            if (!result.HasEstimate || time > departures[agent - 1])
            {
                continue;
            }

            estimates++;
            if (!result.IsValid)
            {
                if (!findings.TryGetValue(result.Status, out var finding))
                {
                    findings[result.Status] = finding = new Finding { FirstAgent = agent, From = time };
                }

                finding.Agents.Add(agent);
                finding.Outputs |= result.StatusOutputs;
                finding.Until = time;
                finding.Count++;
            }
        }
    }

    public IEnumerable<LogNote> Notes(string file)
    {
        foreach (var (status, finding) in findings)
        {
            if (status != EstimateStatus.NotStarted || finding.Count > OrdinaryStart * finding.Agents.Count)
            {
                yield return new LogNote(file, KindOf(status), finding.Count, null, Describe(status, finding));
            }
        }

        if (findings.Keys.Where(IsFailure).ToList() is [var first, ..])
        {
            var invalid = findings.Values.Sum(finding => finding.Count);
            var cause = StatusText.Cause(first, findings[first].Outputs, design.Spec.Agent.Outputs);
            var text = Invariant($"{invalid:N0} of {estimates:N0} estimates are not valid: {cause}. {StatusText.Remedy(first)}");
            yield return new LogNote(file, Failure, 1, null, text);
        }
    }

    private static string KindOf(EstimateStatus status) => status switch
    {
        EstimateStatus.NotStarted => "not_started",
        EstimateStatus.Blind => "blind",
        EstimateStatus.OutputLost => "output_lost",
        EstimateStatus.SensorSlow => "sensor_slow",
        EstimateStatus.RelativeSlow => "relative_slow",
        _ => "far_from_samples",
    };

    /// <summary>A pause in the log is no failure of the gains, and neither is a start that settles early in the log.</summary>
    private bool IsFailure(EstimateStatus status)
    {
        var finding = findings[status];
        var isStart = finding.From - start <= 3 * design.Certificate.SettlingTime && finding.Until - start <= (end - start) / 4;
        return status == EstimateStatus.FarFromSamples ? !isStart : status > EstimateStatus.Blind;
    }

    private string Describe(EstimateStatus status, Finding finding)
    {
        var others = finding.Agents.Count > 1 ? $" and of {finding.Agents.Count - 1} more" : "";
        var cause = StatusText.Cause(status, finding.Outputs, design.Spec.Agent.Outputs);
        return Invariant($"the estimate of agent {finding.FirstAgent}{others} is not valid in {finding.Count:N0} steps ")
            + Invariant($"from {finding.From:0.###} to {finding.Until:0.###} s: {cause}{Limit(status, finding.Outputs)}");
    }

    /// <summary>What the certificate allows, for the first of these outputs.</summary>
    private string Limit(EstimateStatus status, uint outputs)
    {
        var h = design.Spec.SampleTime;
        var claim = design.SensorClaims().Outputs[(int)uint.TrailingZeroCount(outputs)];
        return status switch
        {
            EstimateStatus.SensorSlow => Invariant($", which is a sample every {claim.LongestPeriodSteps * h:G3} s"),
            EstimateStatus.RelativeSlow => Invariant($", which is a sample every {claim.LongestRelativePeriodSteps * h:G3} s"),
            _ => "",
        };
    }

    private sealed class Finding
    {
        public required int FirstAgent { get; init; }

        public required double From { get; init; }

        public double Until { get; set; }

        public HashSet<int> Agents { get; } = [];

        public uint Outputs { get; set; }

        public long Count { get; set; }
    }
}
