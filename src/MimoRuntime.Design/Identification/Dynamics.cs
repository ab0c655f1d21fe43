using MimoRuntime.Models;

namespace MimoRuntime.Design.Identification;

/// <summary>The forms that an element may take, from the simplest.</summary>
internal enum Form
{
    Zero,
    FirstOrder,
    SecondOrder,

    /// <summary>Second order with a zero: an overshoot or an inverse response.</summary>
    Lead,
}

/// <summary>
/// e^(−delay·s) / (shape·lag²·s² + lag·s + 1): the part of an element that its response is not linear in. The lag is the sum of the
/// time constants, so it keeps its meaning as the shape goes from 0 (one lag) through 1/4 (two equal lags) to an oscillation.
/// </summary>
internal readonly record struct Dynamics(Form Form, double Lag, double Delay, double Shape = 0)
{
    /// <summary>From a second lag that is a thousandth of the first, to a damping ratio of 0.025.</summary>
    public const double LeastShape = 1e-3, MostShape = 400;

    /// <summary>The number of parameters: the logarithm of the lag, the delay and, from the second order on, the shape.</summary>
    public int Parameters => Form switch { Form.Zero => 0, Form.FirstOrder => 2, _ => 3 };

    /// <summary>The number of coefficients in the numerator.</summary>
    public int Coefficients => Form switch { Form.Zero => 0, Form.Lead => 2, _ => 1 };

    /// <summary>The time that the response takes to get most of the way.</summary>
    public double ResponseTime => Delay + Lag * Math.Max(1, 2 * Shape);

    public Dynamics Moved(int parameter, double step) => parameter switch
    {
        0 => this with { Lag = Lag * Math.Exp(step) },
        1 => this with { Delay = Math.Max(0, Delay + step) },
        _ => this with { Shape = Math.Clamp(Shape + step, LeastShape, MostShape) },
    };

    /// <summary>The nearest first-order form, by Skogestad's half rule.</summary>
    public Dynamics AsFirstOrder()
    {
        var moved = Form < Form.SecondOrder ? 0 : Math.Min(TimeConstants().Minor, Lag) / 2;
        return new(Form.FirstOrder, Lag - moved, Delay + moved);
    }

    /// <summary>A second-order form with the same mean response time, in which this share of the delay has become lag.</summary>
    public Dynamics AsSecondOrder(double share)
    {
        var moved = Math.Min(share * Delay, Lag / 2);
        var minor = Math.Clamp(2 * moved / (Lag + moved), 0.1 * share, 0.5);
        return new(Form.SecondOrder, Lag + moved, Delay - moved, minor * (1 - minor));
    }

    /// <summary>The two time constants; for an oscillation, both are the reciprocal of its natural frequency.</summary>
    public (double Major, double Minor) TimeConstants()
    {
        var major = Shape > 0.25 ? Lag * Math.Sqrt(Shape) : Lag * (1 + Math.Sqrt(1 - 4 * Shape)) / 2;
        return (major, Shape * Lag * Lag / major);
    }

    /// <summary>The element (gain + rateGain·s) times these dynamics.</summary>
    public TransferFunction ToTransferFunction(double gain, double rateGain)
    {
        var (major, minor) = TimeConstants();
        Polynomial[] lags = Shape > 0.25 ? [new(1, Lag, Shape * Lag * Lag)] : [new(1, major), new(1, minor)];
        return gain == 0 ? TransferFunction.Zero : new(new Term(gain, [new Polynomial(1, rateGain / gain)], lags, Delay));
    }
}
