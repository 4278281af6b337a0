namespace EmbeddedObserver.Codegen;

/// <summary>An FMU's archive.</summary>
/// <param name="Path">Where it is.</param>
/// <param name="Platform">That of its binary, such as linux64; null if it has sources alone.</param>
internal sealed record WrittenFmu(string Path, string? Platform);
