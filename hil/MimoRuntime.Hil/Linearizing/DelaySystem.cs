using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Hil;

/// <summary>
/// Linear equations with dead times, as transfer functions. The equations are cut at each delay; a transfer function is then the sum,
/// over all ways through the delays, of a rational part and an exact dead time. A delay in a circle would give endless ways, so a Padé
/// approximation takes its place.
/// </summary>
internal sealed class DelaySystem
{
    // Within a degree of phase up to 5.5 radians of the dead time, far beyond any loop's crossover.
    private const int PadeOrder = 5;

    private readonly Slopes point;
    private readonly List<Quantity> delays;
    private readonly Dictionary<(Quantity, Quantity), Term?> parts = [];

    // Rows: the states' rates, then the effects. Columns: the states, then the causes.
    private readonly List<Quantity> causes;
    private readonly List<Quantity> effects;
    private Matrix<double> matrix;
    private int order;

    public DelaySystem(EquationModel model, Slopes point)
    {
        this.point = point;
        delays = [.. model.Order.Where(quantity => quantity.Kind == QuantityKind.Delayed)];
        causes = [.. model.Inputs, .. delays];
        effects = [.. model.Outputs, .. delays.Select(delay => delay.Source!)];
        order = model.States.Count;
        List<Quantity> rows = [.. model.States.Select(state => state.Rate!), .. effects];
        List<Quantity> columns = [.. model.States, .. causes];
        var slopes = columns.ConvertAll(point.To);
        matrix = Matrix<double>.Build.Dense(rows.Count, columns.Count, (i, j) => double.IsFinite(slopes[j][rows[i].Slot])
            ? slopes[j][rows[i].Slot]
            : throw new JobFailedException(
                $"{rows[i].Place}at the operating point {rows[i].Title} has no finite slope with respect to {columns[j].Title}, as a root "
                + "has none at zero. Choose another point."));

        while (delays.Find(IsInCircle) is { } circular)
        {
            Approximate(circular);
        }
    }

    public List<string> Notes { get; } = [];

    public TransferFunction Path(Quantity input, Quantity output) => new(Ways(input, output).Select(Rational.Tidy));

    private double DeadTime(Quantity delay) => double.IsFinite(point.ValueOf(delay.Duration!))
        ? Math.Max(point.ValueOf(delay.Duration!), 0)
        : throw new JobFailedException($"{delay.Place}at the operating point {delay.Title} has no finite time. Choose another point.");

    private List<Term> Ways(Quantity cause, Quantity output)
    {
        var ways = Part(cause, output) is { } direct ? [direct] : new List<Term>();
        foreach (var delay in delays)
        {
            if (Part(cause, delay.Source!) is { } part)
            {
                ways.AddRange(Ways(delay, output).Select(rest => part.WithDelay(DeadTime(delay)) * rest));
            }

            if (ways.Count > Limits.Terms)
            {
                throw new JobFailedException($"{output.Place}more than {Limits.Terms} paths lead to {output.Title}. Use fewer delays.");
            }
        }

        return ways;
    }

    private Term? Part(Quantity cause, Quantity effect)
    {
        if (!parts.TryGetValue((cause, effect), out var part))
        {
            part = Rational.Of(
                matrix, order, order + effects.IndexOf(effect), order + causes.IndexOf(cause), $"{effect.Place}{effect.Title}");
            parts[(cause, effect)] = part;
        }

        return part;
    }

    private bool IsInCircle(Quantity delay)
    {
        var reached = new HashSet<Quantity>();
        var open = new Queue<Quantity>([delay]);
        while (open.TryDequeue(out var cause))
        {
            delays.FindAll(next => Part(cause, next.Source!) is not null && reached.Add(next)).ForEach(open.Enqueue);
        }

        return reached.Contains(delay);
    }

    // The approximation's states join the plant's, and what comes out of the delay is no longer a cause of its own.
    private void Approximate(Quantity delay)
    {
        var time = DeadTime(delay);
        var added = time > 0 ? PadeOrder : 0;
        var source = order + added + effects.IndexOf(delay.Source!);
        var result = order + added + causes.IndexOf(delay);
        for (var k = 0; k < added; k++)
        {
            matrix = matrix.InsertRow(order, Vector<double>.Build.Dense(matrix.ColumnCount));
            matrix = matrix.InsertColumn(order, Vector<double>.Build.Dense(matrix.RowCount));
        }

        // exp(−sT) = (1 − t)/(1 + t), where t = tanh(sT/2) = 1/(2/sT + 1/(6/sT + 1/(10/sT + …))). Cut off, that fraction is a ladder
        // of integrators. The result is the source less twice the ladder's current, which is then a sum of the other columns.
        var substitute = matrix.Row(source);
        if (added > 0)
        {
            var current = matrix.Row(source);
            for (var k = 0; k < added; k += 2)
            {
                current[order + k] -= 1;
            }

            AddLadder(current, time);
            substitute -= 2 * current;
        }

        var loopGain = substitute[result];
        substitute[result] = 0;
        if (loopGain == 1)
        {
            throw new JobFailedException(
                $"{delay.Place}{delay.Title} is in a feedback path that has no linear model. Put a lag in that path.");
        }

        matrix += matrix.Column(result).OuterProduct(substitute / (1 - loopGain));
        matrix.ClearColumn(result);
        order += added;
        delays.Remove(delay);
        parts.Clear();
        if (added > 0)
        {
            Notes.Add($"A Padé approximation of order {PadeOrder} stands for {delay.Title}, because it is in a feedback path.");
        }
    }

    // Each even state integrates the current that is left at its rung. Each odd one integrates the voltage beyond it, and takes current.
    private void AddLadder(Vector<double> current, double time)
    {
        for (var k = 0; k < PadeOrder; k++)
        {
            var gain = (4 * k + 2) / time;
            if (k % 2 == 0)
            {
                matrix.SetRow(order + k, gain * current);
                continue;
            }

            current = current.Clone();
            current[order + k] -= 1;
            for (var beyond = k + 1; beyond < PadeOrder; beyond += 2)
            {
                matrix[order + k, order + beyond] = gain;
            }
        }
    }
}
