package main

import (
	"math"
	"strconv"

	"example/numserve"
)

// JSON has no NaN or infinity, so those travel as text in Special, by their position in Data.

// toArray makes an array of row-major values. With no shape, it is a vector.
func toArray(values []float64, shape ...int32) numserve.NdArray {
	data, special := make([]float64, len(values)), map[string]string{}
	for at, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			special[strconv.Itoa(at)] = strconv.FormatFloat(value, 'g', -1, 64)
		} else {
			data[at] = value
		}
	}
	array := numserve.NdArray{Data: &data, Special: &special}
	if len(shape) > 0 {
		array.SetShape(shape)
	}
	return array
}

// valuesOf gives a reply's values. Data alone would show each special one as 0.
func valuesOf(array numserve.NdArray) []float64 {
	values := append([]float64(nil), array.GetData()...)
	for position, text := range array.GetSpecial() {
		at, _ := strconv.Atoi(position)
		values[at], _ = strconv.ParseFloat(text, 64)
	}
	return values
}
