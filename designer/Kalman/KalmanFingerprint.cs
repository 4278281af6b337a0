using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman;

/// <summary>
/// FNV-1a over what nodes must agree on to use each other's samples: the spec as compact JSON, less what is each node's own
/// affair. Nodes of different releases meet on one broker, so these bytes must never change for an existing design.
/// </summary>
internal static class KalmanFingerprint
{
    public static uint Of(KalmanSpec spec)
    {
        var agreed = KalmanSpecWriter.Write(spec);
        var sensors = (JsonTable[])agreed["sensor"]!;
        Remove([agreed], "format");
        Remove([agreed["runtime"]], "gate_sigma", "max_std");
        Remove([agreed["agent"], .. sensors], "x0", "x0_std", "units");
        if (spec.IsOpen)
        {
            // A newcomer brings its own number, its parameters, and whichever of the sensors it has.
            agreed["parameters"] = spec.ParameterNames;
            Remove([agreed["network"], .. sensors], "agents");
        }

        return Hash(agreed);
    }

    /// <summary>Shows an edit of a regulator's gains.</summary>
    public static uint OfGains(SampledRegulator gains) =>
        Hash(new JsonTable { ["K_absolute"] = gains.KAbsolute, ["K_relative"] = gains.KRelative });

    private static uint Hash(JsonTable table)
    {
        var hash = 2166136261;
        foreach (var octet in table.ToUtf8().Span)
        {
            hash = unchecked((hash ^ octet) * 16777619);
        }

        return hash;
    }

    private static void Remove(IEnumerable<object?> tables, params string[] keys)
    {
        foreach (var table in tables.Cast<JsonTable>())
        {
            foreach (var key in keys)
            {
                table.Remove(key);
            }
        }
    }
}
