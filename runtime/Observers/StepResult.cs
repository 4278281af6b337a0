using System.Text.Json;

namespace EmbeddedObserver.Runtime.Observers;

/// <summary>What one agent made of one step. A reusable buffer.</summary>
internal class StepResult(ObserverShape shape)
{
    public bool HasEstimate { get; set; }

    /// <summary>What a fixed-gain observer says of its estimate, while it has one.</summary>
    public EstimateStatus Status { get; set; }

    /// <summary>Bit o is set when output o is a cause of that status; 0 from a device, which does not tell.</summary>
    public uint StatusOutputs { get; set; }

    /// <summary>Whether there is an estimate that may be relied on.</summary>
    public virtual bool IsValid => HasEstimate && Status == EstimateStatus.Valid;

    /// <summary>x̂; NaN while there is no estimate.</summary>
    public double[] State { get; } = new double[shape.States];

    /// <summary>y − C x̄ before the gate; NaN where the output is missing.</summary>
    public double[] Innovation { get; } = new double[shape.Outputs];

    /// <summary>Bit o is set when the gate rejected output o.</summary>
    public uint GatedOutputs { get; set; }

    /// <summary>The number of neighbours whose message went into this step.</summary>
    public int NeighboursUsed { get; set; }

    /// <summary>Whether the design has a controller, and so whether <see cref="Command"/> means anything.</summary>
    public bool HasCommand { get; set; }

    /// <summary>False when the command is the design's fallback.</summary>
    public bool CommandIsValid { get; set; }

    public double[] Command { get; } = new double[shape.Inputs];

    /// <summary>Adds to the <c>estimate</c> payload what only this kind of observer gives.</summary>
    public virtual void WriteDetails(Utf8JsonWriter json)
    {
    }

    /// <summary>Makes it the result of a step that gave none.</summary>
    public virtual void Clear()
    {
        HasEstimate = false;
        Status = EstimateStatus.Valid;
        StatusOutputs = 0;
        HasCommand = false;
        GatedOutputs = 0;
        NeighboursUsed = 0;
        Array.Fill(State, double.NaN);
        Array.Fill(Innovation, double.NaN);
    }
}
