using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Gain·(Lead·s + 1)·e^(−Delay·s)/(Square·s² + Lag·s + 1); of first order when Lead and Square are zero.</summary>
internal sealed record ReducedModel(double Gain, double Lag, double Delay, double Lead = 0, double Square = 0)
{
    /// <summary>Whether it was fitted to the frequency response, because matching coefficients was infeasible.</summary>
    public bool Fitted { get; init; }

    public bool IsFeasible => Lag >= 0 && Delay >= 0 && Square >= 0 && double.IsFinite(Gain + Lag + Delay + Lead + Square);

    public Term ToTerm() => new(Gain, [new Polynomial(1, Lead)], [new Polynomial(1, Lag, Square)], Delay);

    public override string ToString() =>
        $"{Figure.Of(Gain)}{(Lead == 0 ? "" : $" ({Figure.Of(Lead)}s + 1)")}{(Delay == 0 ? "" : $" exp(-{Figure.Of(Delay)}s)")}"
        + $" / ({(Square == 0 ? "" : $"{Figure.Of(Square)}s^2 + ")}{Figure.Of(Lag)}s + 1)";
}
