using System.Text.Json;
using System.Text.Json.Serialization;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.FixedGain.Storage;

/// <summary>The parts of a design file that the designer computed.</summary>
internal sealed record DesignResults(
    ContinuousDesign Continuous, SampledDesign Sampled, Certificate Certificate, ControllerDesign? Controller = null);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    AllowTrailingCommas = true,
    ReadCommentHandling = JsonCommentHandling.Skip,
    Converters = [typeof(MatrixJsonConverter)])]
[JsonSerializable(typeof(DesignResults))]
internal sealed partial class DesignJson : JsonSerializerContext;
