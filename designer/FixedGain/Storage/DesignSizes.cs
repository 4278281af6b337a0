using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.FixedGain.Storage;

/// <summary>
/// Checks that what a design file holds fits its own spec, so that nothing later meets a matrix of the wrong size.
/// </summary>
internal static class DesignSizes
{
    public static void Check(FixedGainDesign design, Section root)
    {
        var agent = design.Spec.Agent;
        var (n, m, p) = (agent.States.Count, agent.Outputs.Count, Math.Max(1, agent.Inputs.Count));
        var (continuous, sampled) = (root.Table("continuous"), root.Table("sampled"));
        CheckSize(continuous, n, m, "L", "K");
        CheckSize(continuous, m, m, design.Continuous.Phi is null ? [] : ["Phi"]);
        CheckSize(sampled, n, n, "F");
        CheckSize(sampled, n, p, "G");
        CheckSize(sampled, n, m, "L", "K", "M");
        foreach (var key in (string[])["own", "difference", "relative"])
        {
            sampled.Table("residual_std").Required(key).AsNumbers(m);
        }

        var certificate = root.Table("certificate");
        certificate.Required("gap_error_std").AsNumbers(m);
        if (design.Certificate.Loss.Any(loss => loss is null))
        {
            throw certificate.Required("loss").Error("has an empty entry; design it again from its spec");
        }

        if (!design.Certificate.ErrorStd.Fits(design.Spec.Graph.Agents, n))
        {
            throw certificate.Required("error_std")
                .Error("does not give each agent a value per state; design it again from its spec");
        }

        if (design.Certificate.Sensors is { } sensors
            && (sensors.Outputs.Count != m || sensors.Outputs.Any(claim => claim is not { LongestPeriodSteps: >= 1 })))
        {
            throw certificate.Required("sensors").Error("does not give each output its limits; design it again from its spec");
        }

        if (design.Spec.Controller is not null)
        {
            var controller = root.Required("controller").AsSection();
            CheckSize(controller, p, n, "K_absolute", "K_relative");
            CheckSize(controller.Table("sampled"), p, n, "K_absolute", "K_relative");
        }
        else if (root["controller"] is { } stray)
        {
            throw stray.Error("has no spec.controller beside it");
        }
    }

    private static void CheckSize(Section section, int rows, int columns, params string[] keys)
    {
        foreach (var entry in keys.Select(section.Required))
        {
            if (entry.AsMatrix() is var matrix && (matrix.RowCount, matrix.ColumnCount) != (rows, columns))
            {
                throw entry.Error($"is {MatrixEntries.Size(matrix)}, but this design's agent needs {rows} × {columns}");
            }
        }
    }
}
