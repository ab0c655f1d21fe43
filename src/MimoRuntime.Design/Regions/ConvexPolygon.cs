namespace MimoRuntime.Design;

/// <summary>A point of the plane of integral and derivative gains.</summary>
internal readonly record struct GainPoint(double Ki, double Kd);

/// <summary>The points where KiWeight·ki + KdWeight·kd ≤ Limit.</summary>
internal readonly record struct HalfPlane(double KiWeight, double KdWeight, double Limit)
{
    public HalfPlane Opposite => new(-KiWeight, -KdWeight, -Limit);

    public double Excess(GainPoint point) => KiWeight * point.Ki + KdWeight * point.Kd - Limit;
}

/// <summary>Corners in counter-clockwise order; none for the empty set.</summary>
internal sealed record ConvexPolygon(IReadOnlyList<GainPoint> Corners)
{
    public double Area => Edges().Sum(edge => edge.From.Ki * edge.To.Kd - edge.To.Ki * edge.From.Kd) / 2;

    /// <summary>A point well inside.</summary>
    public GainPoint Centre => new(Corners.Average(corner => corner.Ki), Corners.Average(corner => corner.Kd));

    public static ConvexPolygon Box(double ki, double kd) => new([new(-ki, -kd), new(ki, -kd), new(ki, kd), new(-ki, kd)]);

    public bool Contains(GainPoint point) => Corners.Count > 2 && Sides().All(side => side.Excess(point) < 0);

    public ConvexPolygon Within(ConvexPolygon other) => other.Sides().Aggregate(this, (rest, side) => rest.Within(side));

    public ConvexPolygon Within(HalfPlane side)
    {
        var kept = new List<GainPoint>();
        foreach (var (from, to) in Edges())
        {
            double before = side.Excess(from), after = side.Excess(to), share = before / (before - after);
            if (before <= 0)
            {
                kept.Add(from);
            }

            if (before * after < 0)
            {
                kept.Add(new GainPoint(from.Ki + share * (to.Ki - from.Ki), from.Kd + share * (to.Kd - from.Kd)));
            }
        }

        return new ConvexPolygon(kept.Count > 2 ? kept : []);
    }

    private IEnumerable<(GainPoint From, GainPoint To)> Edges() =>
        Corners.Select((corner, k) => (corner, Corners[(k + 1) % Corners.Count]));

    private IEnumerable<HalfPlane> Sides() => Edges().Where(edge => edge.From != edge.To).Select(edge =>
        new HalfPlane(edge.To.Kd - edge.From.Kd, edge.From.Ki - edge.To.Ki, edge.From.Ki * edge.To.Kd - edge.To.Ki * edge.From.Kd));
}
