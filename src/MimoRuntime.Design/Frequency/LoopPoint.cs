using System.Numerics;

namespace MimoRuntime.Design;

/// <summary>
/// The closed loop at one point s. Either structure is written C = P·A⁻¹·B with stable parts, so that the closed loop's poles are the
/// zeros of det M, M = A + B·G·P, and nothing is infinite on the way.
/// </summary>
internal sealed class LoopPoint
{
    private readonly BoundedMatrix plant, reset, errorSide;
    private readonly BoundedMatrix? decoupler;
    private SmallMatrix? envelope, inverse, control, complementary;
    private Complex determinant;

    /// <param name="s">The point.</param>
    /// <param name="plant">G.</param>
    /// <param name="reset">I − A, which is the identity at s = 0 where there is integral action.</param>
    /// <param name="errorSide">B.</param>
    /// <param name="decoupler">P, or null for the identity.</param>
    public LoopPoint(Complex s, BoundedMatrix plant, BoundedMatrix reset, BoundedMatrix errorSide, BoundedMatrix? decoupler)
    {
        (S, this.plant, this.reset, this.errorSide, this.decoupler) = (s, plant, reset, errorSide, decoupler);
        Characteristic = errorSide.Value * (plant.Value * decoupler?.Value ?? plant.Value) - reset.Value;
        for (var i = 0; i < Plant.Size; i++)
        {
            Characteristic[i, i] += 1;
        }
    }

    public Complex S { get; }

    public double Frequency => S.Imaginary;

    /// <summary>G.</summary>
    public SmallMatrix Plant => plant.Value;

    /// <summary>M.</summary>
    public SmallMatrix Characteristic { get; }

    /// <summary>A bound on each element of M − I that ignores phases, and so is smooth in frequency.</summary>
    public SmallMatrix Envelope => envelope ??= reset.Bound + errorSide.Bound * (plant.Bound * decoupler?.Bound ?? plant.Bound);

    /// <summary>det M.</summary>
    public Complex Determinant
    {
        get
        {
            _ = Inverse;
            return determinant;
        }
    }

    /// <summary>C, errors to actuators.</summary>
    public SmallMatrix Controller => Decouple((SmallMatrix.Identity(Plant.Size) - reset.Value).Inverse(out _) * errorSide.Value);

    /// <summary>C·(I + G·C)⁻¹, from measurement noise to the actuators.</summary>
    public SmallMatrix Control => control ??= Decouple(Inverse * errorSide.Value);

    /// <summary>T = G·C·(I + G·C)⁻¹.</summary>
    public SmallMatrix Complementary => complementary ??= Plant * Control;

    /// <summary>S = (I + G·C)⁻¹.</summary>
    public SmallMatrix Sensitivity => SmallMatrix.Identity(Plant.Size) - Complementary;

    /// <summary>The largest |Sii|. Unlike σ̄(S), it does not depend on the measurements' units.</summary>
    public double LoopSensitivity => Enumerable.Range(0, Plant.Size).Max(i => (1 - Complementary[i, i]).Magnitude);

    private SmallMatrix Inverse => inverse ??= Characteristic.Inverse(out determinant);

    /// <summary>
    /// Whether M changes so little from here to there that its determinant cannot have gone round the origin. The determinant alone would
    /// not tell: two equal loops that each turn by half a circle bring it back to where it was.
    /// </summary>
    public bool IsCloseTo(LoopPoint next)
    {
        if (!(SmallMatrix.SquaredMagnitude(next.Determinant / Determinant - 1) < 0.5))
        {
            return false;
        }

        // Products around cycles stand for the squared eigenvalues, and do not depend on units.
        var change = Inverse * (next.Characteristic - Characteristic);
        var cycles = 0.0;
        for (var i = 0; i < change.Size; i++)
        {
            for (var j = 0; j < change.Size; j++)
            {
                cycles += Math.Sqrt(SmallMatrix.SquaredMagnitude(change[i, j] * change[j, i]));
            }
        }

        return cycles < 0.3;
    }

    private SmallMatrix Decouple(SmallMatrix matrix) => decoupler?.Value * matrix ?? matrix;
}
