!> The interfaces of ITAKLP's inner loops, which kernels.f90 implements and describes.
module olmed_kernel_set
   use olmed_kinds, only: dp
   implicit none (type, external)
   private
   public :: kernel_set_t

   abstract interface
      pure subroutine add_columns_i(length, count, matrix, columns, factors, total)
         import :: dp
         implicit none (type, external)
         integer, value :: length, count
         ! allow(assumed-size)
         real(dp), intent(in) :: matrix(length, *), factors(count)
         integer, intent(in) :: columns(count)
         real(dp), intent(inout) :: total(length)
      end subroutine add_columns_i

      pure subroutine add_columns_twice_i(length, count, matrix, columns, factors, total, other_factors, other_total)
         import :: dp
         implicit none (type, external)
         integer, value :: length, count
         ! allow(assumed-size)
         real(dp), intent(in) :: matrix(length, *), factors(count), other_factors(count)
         integer, intent(in) :: columns(count)
         real(dp), intent(inout) :: total(length), other_total(length)
      end subroutine add_columns_twice_i

      pure subroutine square_product_i(order, stride, matrix, vector, product)
         import :: dp
         implicit none (type, external)
         integer, value :: order, stride
         real(dp), intent(in) :: matrix(stride, order), vector(order)
         real(dp), intent(out) :: product(order)
      end subroutine square_product_i

      pure subroutine rank_one_update_i(rows, columns, stride, matrix, left, right)
         import :: dp
         implicit none (type, external)
         integer, value :: rows, columns, stride
         real(dp), intent(inout) :: matrix(stride, columns)
         real(dp), intent(in) :: left(rows), right(columns)
      end subroutine rank_one_update_i

      pure subroutine update_prices_i(length, pivot_row, overlap, pivot, price, edge_length, prices, edge_lengths)
         import :: dp
         implicit none (type, external)
         integer, value :: length
         real(dp), intent(in) :: pivot_row(length), overlap(length)
         real(dp), value :: pivot, price, edge_length
         real(dp), intent(inout) :: prices(length), edge_lengths(length)
      end subroutine update_prices_i

      pure subroutine steepest_edge_i(length, prices, may_rise, may_fall, edge_lengths, tolerance, scores, best)
         import :: dp
         implicit none (type, external)
         integer, value :: length
         real(dp), intent(in) :: prices(length), may_rise(length), may_fall(length), edge_lengths(length)
         real(dp), value :: tolerance
         real(dp), intent(out) :: scores(length)
         integer, intent(out) :: best
      end subroutine steepest_edge_i

      pure subroutine closing_speeds_i(length, values, rates, lower, upper, tolerance, speeds, fastest, largest_rate)
         import :: dp
         implicit none (type, external)
         integer, value :: length
         real(dp), intent(in) :: values(length), rates(length), lower(length), upper(length)
         real(dp), value :: tolerance
         real(dp), intent(out) :: speeds(length)
         real(dp), intent(inout) :: fastest, largest_rate
      end subroutine closing_speeds_i
   end interface

   type :: kernel_set_t
      procedure(add_columns_i), pointer, nopass :: add_columns => null()
      procedure(add_columns_twice_i), pointer, nopass :: add_columns_twice => null()
      procedure(square_product_i), pointer, nopass :: times_vector => null()
      procedure(square_product_i), pointer, nopass :: vector_times => null()
      procedure(rank_one_update_i), pointer, nopass :: rank_one_update => null()
      procedure(update_prices_i), pointer, nopass :: update_prices => null()
      procedure(steepest_edge_i), pointer, nopass :: steepest_edge => null()
      procedure(closing_speeds_i), pointer, nopass :: closing_speeds => null()
   end type kernel_set_t

end module olmed_kernel_set
