using MimoRuntime.Configuration.Schema;

namespace MimoRuntime.Hil;

/// <summary>The file that describes the nonlinear quadruple tank at one operating point.</summary>
internal static class QuadrupleTankFile
{
    public const string Key = "quadruple-tank";

    private static readonly Shape<IReadOnlyList<double>> PerPump = Values.Positive.List("2 numbers", 2, 2);

    private static readonly Shape<IReadOnlyList<double>> PerTank = Values.Positive.List("4 numbers", 4, 4) with
    {
        Show = areas => $"[{string.Join(", ", areas)}]",
    };

    private static readonly Shape<IReadOnlyList<double>> Shares =
        Values.Number.Where(share => share is > 0 and < 1, "a number between 0 and 1").List("2 numbers", 2, 2);

    private static readonly Shape<QuadrupleTank> Rig = new Section<QuadrupleTank>("quadruple tank", () => new())
        .Required("voltages", PerPump, t => t.Voltages, "v: the pumps' voltages at the operating point, in V.")
        .Required("pump-gains", PerPump, t => t.PumpGains, "k: each pump's flow per volt, in cm³/(V·s).")
        .Required("splits", Shares, t => t.Splits, "γ: the share of each pump's flow that goes straight to its lower tank.")
        .Optional("tank-areas", PerTank, t => t.TankAreas, "A: in cm², the lower tanks first.")
        .Optional("outlet-areas", PerTank, t => t.OutletAreas, "a: in cm².")
        .Optional("sensor-gain", Values.Positive, t => t.SensorGain, "The level sensors' gain, in V/cm.")
        .AsShape();

    public static FileFormat<QuadrupleTank> Format { get; } = new(Key, version: 1, new Section<Entry>("tank file", () => new(null!))
        .Required(Key, Rig, file => file.Tank, "The rig and its operating point.")
        .AsShape().Select((file, _) => file.Tank));

    private sealed record Entry(QuadrupleTank Tank);
}
