namespace MimoRuntime.Models;

/// <summary>
/// Bounds on what a model or controller may hold. Each lies well above real use and keeps a mistake from exhausting the PC.
/// </summary>
internal static class Limits
{
    /// <summary>Loops in one plant.</summary>
    public const int PlantSize = 8;

    /// <summary>Degree of one term's numerator or denominator.</summary>
    public const int Order = 64;

    /// <summary>Delayed terms in one element.</summary>
    public const int Terms = 1024;

    /// <summary>Brackets within brackets in an expression.</summary>
    public const int Nesting = 32;

    /// <summary>Characters in one expression.</summary>
    public const int ExpressionLength = 200_000;

    /// <summary>Scans that one dead time may span; each takes eight bytes.</summary>
    public const int DelayScans = 10_000_000;
}
