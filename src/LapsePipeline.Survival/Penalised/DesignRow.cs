namespace LapsePipeline.Survival;

/// <summary>A row of a design matrix, as its few values that are not zero.</summary>
/// <param name="Columns">In ascending order.</param>
internal readonly record struct DesignRow(int[] Columns, double[] Values)
{
    public static DesignRow Unit(int column) => new([column], [1]);

    public static DesignRow Of(double[] dense)
    {
        var row = new Builder();
        foreach (var (column, value) in dense.Index())
            row.Add(column, value);
        return row.Finish();
    }

    public double Dot(double[] parameters)
    {
        var sum = 0.0;
        for (var i = 0; i < Columns.Length; i++)
            sum += Values[i] * parameters[Columns[i]];
        return sum;
    }

    public void AddTo(double[] vector, double weight)
    {
        for (var i = 0; i < Columns.Length; i++)
            vector[Columns[i]] += weight * Values[i];
    }

    /// <summary>
    /// Builds rows one after another. Add the columns of each in ascending order.
    /// </summary>
    internal sealed class Builder
    {
        private readonly List<int> _columns = [];
        private readonly List<double> _values = [];

        public void Add(int column, double value = 1)
        {
            if (value == 0)
                return;

            _columns.Add(column);
            _values.Add(value);
        }

        /// <summary>Adds a smaller row, moved along to start at a column.</summary>
        public void Add(int firstColumn, DesignRow part)
        {
            for (var i = 0; i < part.Columns.Length; i++)
                Add(firstColumn + part.Columns[i], part.Values[i]);
        }

        public DesignRow Finish()
        {
            var row = new DesignRow([.. _columns], [.. _values]);
            _columns.Clear();
            _values.Clear();
            return row;
        }
    }
}
