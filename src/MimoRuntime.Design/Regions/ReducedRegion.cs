namespace MimoRuntime.Design;

/// <summary>
/// All ideal PID gains that stabilise k·e^(−θs)/(τs + 1), with θ and τ above zero (Silva, Datta and Bhattacharyya 2002). Luan, Chen,
/// Albertos and Liu (2016) apply this to each loop's reduced effective plant.
/// </summary>
internal sealed class ReducedRegion(ReducedModel plant)
{
    private double Ratio => plant.Lag / plant.Delay;

    /// <summary>Equations (15) and (16).</summary>
    public (double Low, double High) ProportionalRange()
    {
        double near = -1 / plant.Gain, far = Curve(Turn(1)) / plant.Gain;
        return (Math.Min(near, far), Math.Max(near, far));
    }

    /// <summary>The line kd = m·ki + b of the first or second root z of equation (17); equations (18) and (19) with θ in front.</summary>
    public (double Slope, double Intercept) Boundary(double kp, int root)
    {
        var z = Root.Between(angle => Curve(angle) - plant.Gain * kp, root == 1 ? 0 : Turn(1), Turn(root));
        return (Math.Pow(plant.Delay / z, 2), -plant.Delay / (plant.Gain * z) * (Math.Sin(z) + Ratio * z * Math.Cos(z)));
    }

    /// <summary>A trapezoid, triangle or quadrilateral, by k·kp below, at or above one; empty outside the range of kp.</summary>
    public ConvexPolygon At(double kp)
    {
        if (ProportionalRange() is var (low, high) && !(kp > low && kp < high))
        {
            return new ConvexPolygon([]);
        }

        var (sign, limit) = (Math.Sign(plant.Gain), Math.Abs(plant.Lag / plant.Gain));
        var (first, second) = (Boundary(kp, 1), Boundary(kp, 2));
        return ConvexPolygon.Box(2 * (limit + Math.Abs(first.Intercept)) / first.Slope, limit)
            .Within(new HalfPlane(-sign, 0, 0))
            .Within(new HalfPlane(sign * first.Slope, -sign, -sign * first.Intercept))
            .Within(new HalfPlane(-sign * second.Slope, sign, sign * second.Intercept));
    }

    /// <summary>Where <see cref="Curve"/> has its first or second extreme; between those it is monotonic.</summary>
    private double Turn(int count) =>
        Root.Between(z => (1 + Ratio) * Math.Sin(z) + Ratio * z * Math.Cos(z), (count - 0.5) * Math.PI, count * Math.PI);

    private double Curve(double z) => Ratio * z * Math.Sin(z) - Math.Cos(z);
}
