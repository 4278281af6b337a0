using System.Numerics;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>
/// Holds neighbours' messages until their step comes, and lays them out as <see cref="IObserver.Correct"/> takes them. No I/O,
/// clock, lock or allocation. Steps are compared by their signed 32-bit difference, so they may wrap.
/// </summary>
internal sealed class NeighbourInbox
{
    /// <summary>Three settling times leave 0.02³ of a starting error: 8 mm of a kilometre.</summary>
    private const int SettlingTimesLeftOut = 3;

    private readonly ObserverShape shape;
    private readonly int[] neighbours;
    private readonly long settlingSteps;
    private readonly int lead;
    private readonly uint rowMask;

    // A ring with a row per step and a cell per slot; each cell has SlotLength values.
    private readonly Cell[] cells;
    private readonly double[] values;
    private bool started;
    private int stepsBeforeFirstDue;

    /// <param name="agent">The receiver.</param>
    /// <param name="shape">The sizes of its observer.</param>
    /// <param name="lead">By how many steps a neighbour may be ahead of this agent.</param>
    public NeighbourInbox(AgentDefinition agent, ObserverShape shape, int lead = 1)
    {
        (this.shape, this.lead, neighbours, settlingSteps) =
            (shape, lead, [.. agent.Neighbours], Math.Max(1, agent.SettlingSteps));
        var rows = BitOperations.RoundUpToPowerOf2((uint)(shape.DelaySteps + lead + 1));
        rowMask = rows - 1;
        cells = new Cell[rows * shape.Neighbours];
        values = new double[cells.Length * shape.SlotLength];
        Counters = [.. neighbours.Select(_ => new Counters())];
    }

    private enum CellState : byte
    {
        Empty,
        Held,
        Taken,
    }

    /// <summary>Per slot.</summary>
    public Counters[] Counters { get; }

    /// <summary>The step k − d whose messages <see cref="Take"/> returns next.</summary>
    public uint Due { get; private set; }

    /// <summary>Negative for an agent that is not a neighbour.</summary>
    public int SlotOf(int agent) => neighbours.AsSpan().BinarySearch(agent);

    /// <summary>
    /// Makes <paramref name="step"/> the observer's first. Messages that came before it are kept for their steps.
    /// </summary>
    public void Start(uint step) => (started, Due, stepsBeforeFirstDue) = (true, step - (uint)shape.DelaySteps, shape.DelaySteps);

    public Outcome Offer(in NeighbourMessage message)
    {
        var slot = SlotOf(message.Sender);
        if (slot < 0)
        {
            return Outcome.Stranger;
        }

        var index = IndexOf(message.Step, slot);
        var ahead = started ? (int)(message.Step - Due) : 0;
        var outcome = cells[index].State != CellState.Empty && cells[index].Step == message.Step ? Outcome.Duplicate
            : ahead < 0 ? Outcome.Stale
            : ahead > shape.DelaySteps + lead ? Outcome.Future
            : Outcome.Accepted;
        if (outcome == Outcome.Accepted)
        {
            cells[index] = new Cell(message.Step, message.Age, CellState.Held);
            var target = ValuesOf(index);
            message.Prediction.CopyTo(target);
            message.Error.CopyTo(target[shape.States..]);
            message.Relative.CopyTo(target[(shape.States + shape.Outputs)..]);
        }

        return message.IsRepeat && outcome != Outcome.Accepted ? outcome : Counters[slot].Count(outcome);
    }

    /// <summary>Whether this slot's message for the current step has yet to come.</summary>
    public bool Lacks(int slot) => stepsBeforeFirstDue == 0 && !IsHeld(IndexOf(Due, slot));

    /// <summary>Ends the current step. The span is valid until the next <see cref="Offer"/>.</summary>
    /// <param name="ownAge">The age in this agent's own message of the current step.</param>
    /// <param name="ages">Receives, per slot, the sender's age; −1 where the slot is left out and holds NaN.</param>
    public ReadOnlySpan<double> Take(uint ownAge, Span<long> ages)
    {
        var first = IndexOf(Due, 0);
        for (var slot = 0; slot < neighbours.Length; slot++)
        {
            ref var cell = ref cells[first + slot];
            var held = IsHeld(first + slot);
            var outcome = !held ? Outcome.Missing : IsLatecomer(cell.Age, ownAge) ? Outcome.Converging : Outcome.Used;
            cell = cell with { State = held ? CellState.Taken : CellState.Empty };
            ages[slot] = outcome == Outcome.Used && stepsBeforeFirstDue == 0 ? cell.Age : -1L;
            if (ages[slot] < 0)
            {
                ValuesOf(first + slot).Fill(double.NaN);
            }

            if (stepsBeforeFirstDue == 0)
            {
                Counters[slot].Count(outcome);
            }
        }

        Due++;
        stepsBeforeFirstDue = Math.Max(0, stepsBeforeFirstDue - 1);
        return values.AsSpan(first * shape.SlotLength, neighbours.Length * shape.SlotLength);
    }

    /// <summary>Forgets every message and the current step.</summary>
    public void Clear()
    {
        Array.Clear(cells);
        started = false;
    }

    /// <summary>The sender is still converging, and this agent had already settled when the sender began.</summary>
    private bool IsLatecomer(uint age, uint ownAge) =>
        age < SettlingTimesLeftOut * settlingSteps && ownAge >= age + settlingSteps + shape.DelaySteps;

    private bool IsHeld(int index) => cells[index].State == CellState.Held && cells[index].Step == Due;

    private int IndexOf(uint step, int slot) => (int)(step & rowMask) * neighbours.Length + slot;

    private Span<double> ValuesOf(int index) => values.AsSpan(index * shape.SlotLength, shape.SlotLength);

    private readonly record struct Cell(uint Step, uint Age, CellState State);
}
