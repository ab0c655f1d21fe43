using MimoRuntime.Design;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

/// <summary>A Wood-Berry controller of each kind, for the behaviour that all must share.</summary>
internal static class Structures
{
    private static readonly Controller TwoDof =
        Designer.Design(Testing.Plants.WoodBerry, new DesignOptions("two-dof") { Lambda = [4, 6] }).Controller;

    public static TheoryData<string> Names => ["decoupled", "diagonal", "two-dof"];

    public static Controller Named(string name) => name switch
    {
        "decoupled" => Testing.Plants.TsayController,
        "two-dof" => TwoDof,

        // Liu, Zhang and Gu 2005, table 1.
        _ => new DiagonalController(TimeUnit.Minute, [new PidLoop(0.2448, 5.458), new PidLoop(-0.0723, 6.278)]),
    };

    public static Bench Bench(string name) => new Bench(Testing.Plants.WoodBerry, Named(name)).Run(1);
}
