using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Runtime.Platform;
using static EmbeddedObserver.Hil.Scenarios.ScenarioTerms;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>Steps a fleet of real nodes: it sends each its sample, and waits for the estimates and commands.</summary>
internal sealed class WiredFleet(Scenario scenario, Harness harness, World world) : IFleetUnderTest
{
    /// <summary>In lockstep, the seconds after which a sample is sent again, in case a real cable has damaged it.</summary>
    private const double RepeatInterval = 1;

    /// <summary>In lockstep, the seconds that a step is given when a device can be fed but not heard.</summary>
    private const double BlindStep = 0.005;

    private readonly Conditions conditions = world.Conditions;
    private readonly double[] unknown = [.. Enumerable.Repeat(double.NaN, scenario.Layout.States)];
    private readonly bool isLockstep = scenario.Rig.Pacing == Pacing.Lockstep;
    private readonly Progress[] devices = [.. harness.Stations.Select(station => new Progress(station))];
    private ErrorSummary response;
    private long step;
    private bool isReturning;

    public string Name => IFleetUnderTest.Title;

    public AgentTable Estimates { get; } = new(scenario.Layout.Agents, scenario.Layout.States);

    public AgentTable? Covariances { get; } =
        scenario.Layout.TracksWindow ? new(scenario.Layout.Agents, scenario.Layout.States * scenario.Layout.States) : null;

    public AgentTable Commands { get; } = new(scenario.Layout.Agents, scenario.Layout.Inputs);

    public Answer[] Answers { get; } = new Answer[scenario.Layout.Agents];

    /// <summary>The seconds from a sample's leaving to its answer's arrival.</summary>
    public ErrorSummary Response => response;

    public long MissedDeadlines { get; private set; }

    public IReadOnlyList<LinkStatistics> LinkStatistics() => harness.Relay.Statistics();

    public ReadOnlySpan<double> EstimateBy(int agent, int other) =>
        scenario.Layout.TracksWindow ? devices[agent - 1].Estimate?.Others.GetValueOrDefault(other) ?? unknown : Estimates[other];

    /// <summary>Takes the nodes through a step on the world's samples.</summary>
    public void Step()
    {
        isReturning |= harness.Switch(conditions);
        if (isReturning && isLockstep && !conditions.BrokerDown)
        {
            harness.AwaitReady($"come back at {Show(world.Time)} s");
            Array.ForEach(devices, CatchUp);
            isReturning = false;
        }

        harness.Relay.Begin(step, conditions);
        Array.ForEach(devices, Send);
        var rigIsLate = isLockstep || step == 0 ? AwaitAll() : AwaitDeadline();
        Array.ForEach(devices, device => Collect(device, rigIsLate));
        step++;
    }

    /// <summary>A real-time run can end before a device's silence has lasted as long as the timeout.</summary>
    public void CheckLastAnswers()
    {
        var silent = devices.Where(device => device.Unanswered >= Math.Clamp(step - 1, 1, Math.Max(10, 1 / scenario.SampleTime)))
            .ToList();
        if (silent.Count > 0)
        {
            throw harness.Silence(
                silent.ConvertAll(device => device.Station),
                $"gave no answer in time from {Show(scenario.TimeOf(step - silent[0].Unanswered))} s on");
        }
    }

    /// <summary>
    /// A node whose samples come through the broker has stood still without it. It is taken through the steps it missed.
    /// </summary>
    private void CatchUp(Progress device)
    {
        var (station, layout) = (device.Station, scenario.Layout);
        for (var missed = device.LastSent + 1; station.IsRunning && device.LastSent >= 0 && missed < step; missed++)
        {
            for (var slot = 0; missed >= layout.Spec.DelaySteps && slot < layout.Degree(station.Agent); slot++)
            {
                harness.Relay.SendEmpty(layout.FirstLink(station.Agent) + slot, missed - layout.Spec.DelaySteps);
            }

            station.Mailbox.Expect(missed);
            station.SendEmpty(missed, scenario.TimeOf(missed));
            if (!harness.Await(
                () => station.Mailbox.CompletedAt(wantsEstimate: true, wantsCommand: false) is not null, scenario.Rig.Timeout))
            {
                throw harness.Silence([station], "did not answer after the broker's restart");
            }
        }
    }

    private void Send(Progress device)
    {
        var station = device.Station;

        // In real time, a device that the scenario has cut off has until the timeout to come back.
        device.IsReturning = !station.IsRunning || conditions.BrokerDown || (device.IsReturning && !station.IsOnline);
        device.LastSent = station.IsRunning ? device.LastSent : -1;
        device.IsFed = station.IsRunning && (!device.IsReturning || (station.HasCable && (isLockstep || device.LastSent >= 0)));
        station.IsTapped = device.IsReturning;
        station.Mailbox.Expect(step);
        device.WantsEstimate = device.IsFed && (!device.IsReturning || station.IsTapped);
        device.WantsCommand = device.IsFed && scenario.ClosedLoop;
        device.SentAt = Monotonic.Now;
        device.HeardAt = !station.IsRunning || conditions.BrokerDown || step == 0 ? device.SentAt : device.HeardAt;
        if (device.IsFed)
        {
            device.LastSent = step;
            station.Send(step, world);
        }
    }

    private bool AllHaveAnswered() => Array.TrueForAll(devices, device => device.AnsweredAt is not null);

    private bool AwaitAll()
    {
        for (var left = scenario.Rig.Timeout; !harness.Await(AllHaveAnswered, Math.Min(left, RepeatInterval));)
        {
            var waiting = devices.Where(device => device.AnsweredAt is null).Select(device => device.Station).ToList();
            if ((left -= RepeatInterval) <= 0)
            {
                // Those whose own message came may only be waiting for the others.
                var mute = waiting.FindAll(station => !harness.Relay.HasHeard(station.Agent));
                throw harness.Silence(
                    mute is [] ? waiting : mute,
                    $"did not answer the sample of {Show(scenario.TimeOf(step))} s within {Show(scenario.Rig.Timeout)} s");
            }

            waiting.ForEach(station => station.Repeat());
        }

        if (Array.Exists(devices, device => device.IsFed && !device.WantsEstimate && !device.WantsCommand))
        {
            harness.Await(() => false, Math.Min(BlindStep, scenario.SampleTime));
        }

        return false;
    }

    /// <returns>Whether the rig itself was held up past the deadline, so that it cannot tell who else was.</returns>
    private bool AwaitDeadline()
    {
        var deadline = devices[^1].SentAt + scenario.Rig.Deadline;
        harness.Await(AllHaveAnswered, deadline - Monotonic.Now);
        return Monotonic.Now - deadline > scenario.SampleTime / 10;
    }

    private void TakeAnswer(Progress device)
    {
        var agent = device.Station.Agent;
        (device.Estimate, var command) = device.Station.Mailbox.Take();
        Put(device.Estimate?.State, Estimates[agent]);
        Put(command, Commands[agent]);
        if (Covariances is not null)
        {
            Put(device.Estimate?.Covariance, Covariances[agent]);
        }

        static void Put(double[]? values, Span<double> row)
        {
            row.Fill(double.NaN);
            values?.CopyTo(row);
        }
    }

    private void Collect(Progress device, bool rigIsLate)
    {
        var (station, agent, answeredAt) =
            (device.Station, device.Station.Agent, device.WantsEstimate || device.WantsCommand ? device.AnsweredAt : null);

        // The first step has no deadline, because the rig's own code is still being compiled in it.
        var took = step == 0 ? double.NaN : answeredAt - device.SentAt ?? double.NaN;
        TakeAnswer(device);
        var answer = !station.IsRunning || device.LastSent < 0 ? Answer.Off
            : !device.WantsEstimate ? Answer.Excused
            : step == 0 || took <= scenario.Rig.Deadline ? Answer.Given
            : rigIsLate ? Answer.Excused
            : isLockstep ? Answer.Late
            : Answer.Missed;
        Answers[agent - 1] = answer;
        MissedDeadlines += answer is Answer.Late or Answer.Missed ? 1 : 0;
        response.Add(took);
        device.Unanswered = answeredAt is null && device.WantsEstimate ? device.Unanswered + 1 : 0;
        device.HeardAt = answeredAt is null ? device.HeardAt : Monotonic.Now;
        var patience = device.IsReturning ? harness.StartTimeout : scenario.Rig.Timeout;
        if (!isLockstep && Monotonic.Now - device.HeardAt > patience)
        {
            throw harness.Silence(
                [station], $"gave no answer in time in the {Show(patience)} s up to {Show(scenario.TimeOf(step))} s");
        }
    }

    /// <summary>How far the rig has come with one device. Times are on <see cref="Monotonic"/>.</summary>
    private sealed class Progress(Station station)
    {
        public Station Station => station;

        /// <summary>The last step that it was sent since it started; −1 for none.</summary>
        public long LastSent { get; set; } = -1;

        /// <summary>Whether the scenario has cut it off, and it is not online again yet.</summary>
        public bool IsReturning { get; set; }

        public Mailbox.Estimate? Estimate { get; set; }

        public bool IsFed { get; set; }

        public bool WantsEstimate { get; set; }

        public bool WantsCommand { get; set; }

        public double SentAt { get; set; }

        public double HeardAt { get; set; }

        /// <summary>The steps in a row without an answer.</summary>
        public long Unanswered { get; set; }

        public double? AnsweredAt =>
            station.IsResponsive || !IsFed ? station.Mailbox.CompletedAt(WantsEstimate, WantsCommand) : null;
    }
}
